"""Shop drawings: one layout, written as SVG and PDF for paper and as DXF at full size."""
