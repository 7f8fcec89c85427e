"""One member's design resistances under each pack."""

from math import cos, inf, log10, pi, radians, sin, sqrt

from tests.calc import tables as t

LVL = {"kind": "lvl", "f_m_MPa": 44, "f_t0_MPa": 35, "f_c0_MPa": 35, "f_c90_MPa": 6, "f_v_MPa": 4.2}
LVL |= {"E_0_mean_MPa": 13800, "rho_k_kg_m3": 480, "rho_mean_kg_m3": 510}
GRADES = t.GRADES | {"LVL": t.completed("LVL", LVL)}
FIELDS = dict(zip(t.ACTIONS, ("f_m_MPa", "f_v_MPa", "f_c0_MPa", "f_c90_MPa", "f_t0_MPa"), strict=False))


class Wood:
    def __init__(self, rules, grade, conditions, b, d):
        self.rules, self.grade, self.b, self.d = rules, GRADES[grade], b, d
        self.kind, self.german, self.csa = self.grade["kind"], rules == "en1995-de", rules == "csa-o86"
        self.research = rules == "research"
        self.wet = conditions["service_class"] == 3 or conditions["moisture_in_service"] == "wet"
        self.green = conditions["moisture_at_fabrication"] == "green"
        self.rho = self.grade["rho_mean_kg_m3" if self.research else "rho_k_kg_m3"]
        duration = t.DURATIONS.index(conditions["duration"])
        self.member = self.joint = self.k_cr = self.K_Zv = self.K_Zb = 1
        if self.csa:
            self._canadian(duration, conditions.get("permanent_ratio") or 0)
        elif not self.research:
            k_mod = t.K_MOD[3 if self.wet or self.green else conditions["service_class"]][duration]
            self.member = k_mod / (t.GERMAN_GAMMA_M if self.german else t.GAMMA_M[self.kind])
            self.joint, self.k_cr = k_mod / t.GAMMA_M["connection"], t.K_CR[self.kind]
            if self.german and self.kind in t.GERMAN_CRACKED_SHEAR_MPA:
                self.k_cr = t.GERMAN_CRACKED_SHEAR_MPA[self.kind] / self.grade["f_v_MPa"]

    def _canadian(self, duration, long_over_standard):
        self.K_D = t.K_D[duration]
        if t.DURATIONS[duration] == "medium" and long_over_standard > 1:
            self.K_D = max(0.65, 1 - 0.5 * log10(long_over_standard))
        self.joint = 0.7 * self.K_D * t.K_SF[f"{'green' if self.green else 'dry'}_{'wet' if self.wet else 'dry'}"]
        least, larger = sorted((self.b, self.d))
        self.product = "glulam" if self.kind == "glulam" else "lumber" if least <= 102.5 else "timber"
        if self.kind == "glulam":
            self.K_Zb = min(1, (130 / self.b) ** 0.1 * (610 / self.d) ** 0.1)
        else:
            row = t.K_Z[114 if round(least) > 102 else 89 if round(least) >= 89 else 38]
            self.K_Zv = self.K_Zb = row[sum(round(larger) > limit for limit in t.K_Z_UP_TO_MM)]

    def factor(self, action):
        if not self.csa:
            return self.member
        column = t.ACTIONS.index(action)
        return t.PHI[column] * self.K_D * (t.K_S[self.product][column] if self.wet else 1)

    def f(self, action):
        return self.factor(action) * self.grade[FIELDS[action]]

    def shear(self, area):
        return self.f("shear") * self.k_cr * self.K_Zv * area / 1.5

    def bending(self, W):
        return self.f("bending") * self.K_Zb * W

    def bearing(self, b, length, free, alpha, support=None):
        """EN 1995-1-1 6.1.5 and 6.2.2. The other packs take the bare contact."""
        f_90, alpha = self.f("bearing"), radians(alpha)
        if not (self.csa or self.research):
            if support and not (support == "discrete" and self.kind == "glulam" and length > 400):
                f_90 *= t.K_C90[support][self.kind]
            length += sin(alpha) * sum(min(30, side, length) for side in free)
        return b * length / (sin(alpha) ** 2 / f_90 + cos(alpha) ** 2 / self.f("compression"))

    def splitting(self, b, h_e, h=None):
        return self.joint * 14 * b * sqrt(h_e / (1 - h_e / (h or self.d)))

    def notch(self, b, cut, x):
        """EN 1995-1-1 6.5.2, or CSA O86 6.5.4."""
        h, alpha = self.d, 1 - cut / self.d
        if self.csa:
            K_N = 1 / sqrt(0.006 * h * (1.6 * (1 / alpha - 1) + (x / h) ** 2 * (1 / alpha**3 - 1)))
            return self.factor("notch") * (0.9 if self.kind == "glulam" else 0.5) * b * h * K_N
        below = sqrt(h) * (sqrt(alpha - alpha**2) + 0.8 * x / h * sqrt(1 / alpha - alpha**2))
        return min(1, t.K_N[self.kind] / below if cut else 1) * self.shear(b * alpha * h)

    def fracture(self, B, cut, x):
        """Eqs. 5 and 7 of the notched-tenon paper, at M = 0."""
        D, alpha, E = self.d, 1 - cut / self.d, self.grade["E_0_mean_MPa" if self.research else "E_0_05_MPa"]
        G_c = (1.07 * min(self.rho, 500) - 162) / 1000
        root = sqrt(0.6 * (alpha - alpha**2) / (E / 15) + 6 * (x / D) ** 2 * (1 / alpha - alpha**2) / E)
        return self.factor("notch") * (0.8 if self.csa else 1) * B * D * alpha * sqrt(G_c / D) / root

    def screws(self, product, d, l_ef, alpha, rho):
        """One screw's design resistance in withdrawal and in tension (EN 1995-1-1 8.7.2)."""
        f_ax, tension = 0.52 * rho**0.8 / sqrt(d) / l_ef**0.1 * min(1, d / 8), 400 * pi * (0.6 * d) ** 2 / 4
        if product:
            f_ax, tension = t.ASSY[d][0] * (rho / 350) ** 0.8, 1000 * t.ASSY[d][1]
        withdrawal = f_ax * d * l_ef / (1.2 * cos(radians(alpha)) ** 2 + sin(radians(alpha)) ** 2)
        return self.joint * (0.8 if self.csa else 1) * withdrawal, tension / (1 if self.research else 1.25)

    def spring(self, b, length, free, alpha, h):
        """FprEN 1995-1-1 eq. 9.31."""
        h_ef = min(0.4 * h, 140)
        spread = length + sum(min(h_ef, side) for side in free)
        return inf if alpha < 20 else 2 * self.grade["E_90_mean_MPa"] / (h_ef * (1 / (b * length) + 1 / (b * spread)))
