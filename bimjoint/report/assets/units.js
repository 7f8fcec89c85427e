// Quantities in the run's units. Each function takes a metric value, and follows bimjoint/units/writing.py.

const { imperial, counterparts } = report.units;

const unitLabel = (unitName) => counterparts[unitName]?.label ?? unitName;
const inUnits = (value, unitName) => value * (counterparts[unitName]?.factor ?? 1);

/** `metric` writes the number where it is not converted. */
function figure(value, unitName, metric = fixed) {
  if (value == null || !counterparts[unitName]) return metric(value);
  const shown = inUnits(value, unitName), small = Math.abs(shown) >= 0.05 && Math.abs(shown) < 9.95;
  return fixed(shown, Math.max(counterparts[unitName].decimals, +small));
}

const quantity = (value, unitName, metric) => `${figure(value, unitName, metric)} ${unitLabel(unitName)}`;
/** The title of a column of numbers. */
const columnOf = (name, unitName) => `${name}, ${unitLabel(unitName)} `;

function feetAndInches(mm, feetFrom = 48) {
  const exact = Math.abs(mm) / 25.4 * 16, steps = Math.round(exact);
  if (exact < 2 && Math.abs(exact - steps) > 0.02) return [0, String(+(exact / 16).toFixed(3))];
  const feet = steps >= 16 * feetFrom ? Math.floor(steps / 192) : 0, whole = Math.floor((steps - 192 * feet) / 16), part = steps % 16;
  const common = part & -part;
  return [feet, [(whole || !part) && String(whole), part && `${part / common}/${16 / common}`].filter(Boolean).join(" ")];
}

/** As on a drawing: bare millimetres, or feet and inches with their marks. */
function dimensionText(mm, metric = short) {
  if (!imperial) return metric(mm);
  const [feet, inches] = feetAndInches(mm), sign = mm < 0 && (feet || inches !== "0") ? "-" : "";
  return sign + (feet ? `${feet}'-${/^\d+\//.test(inches) ? "0 " : ""}${inches}"` : `${inches}"`);
}

const lengthText = (mm) => dimensionText(mm) + (imperial ? "" : " mm");
/** A distance along a member or in the building, without and with its unit. */
const distanceFigure = (mm, decimals = 2) => dimensionText(mm, () => fixed(mm / 1000, decimals));
const distanceText = (mm) => distanceFigure(mm) + (imperial ? "" : " m");
/** Without the unit, which is `unitLabel("mm")`. */
const sectionFigures = (...sizes) => sizes.map((mm) => (imperial ? feetAndInches(mm, Infinity)[1] : short(mm))).join(" × ");
/** For a caption or a title over dimensions, which in feet and inches carry their own marks. */
const metricOnly = (text) => (imperial ? "" : text);
