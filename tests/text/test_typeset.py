import io

from pypdf import PdfReader

from bimjoint.typeset import DRAWING_FONTS, typeset


def test_text_is_shown_and_never_run_and_needs_no_system_font():
    names = ['#panic("run") *b* $x$', "柱と梁", "Δοκός γ ≤ ⌀8 → √2"]
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 99 20"><text y="15" font-family="{DRAWING_FONTS}">土台</text></svg>'  # noqa: E501
    template = '#for name in json("data.json") { par(name) }\n#image("a.svg")'
    [page] = PdfReader(io.BytesIO(typeset(template, [*names, "\ud800"], {"a.svg": drawing.encode()}))).pages
    text = "".join(page.extract_text().split())
    assert all(name.replace(" ", "") in text for name in [*names, "土台"])
    fonts = {font["/BaseFont"].split("+")[1].split("-")[0] for font in page["/Resources"]["/Font"].values()}
    assert fonts <= {"LibertinusSerif", "NewCMMath", "NotoSansCJKjp"}
