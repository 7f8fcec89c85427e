"""Run by the independent reader's Python: READER_FOLDER FILE.btlx OUT writes OUT/<part number>.step."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    from btlx_oracle import read_beams

    for beam in read_beams(sys.argv[2]):
        beam.geometry.to_step(str(Path(sys.argv[3]) / f"{beam.attributes['single_member_number']}.step"))
