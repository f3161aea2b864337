"""A reader who chooses French keeps it, in pages, figures and what they take away."""

from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from blackcod.pages.contents import TABS
from tests.browser.pages import overflows, serious_findings, settled

_SPACE = "\N{NO-BREAK SPACE}"


def choices(page):
    address = urlsplit(page.url)
    return address.path, parse_qs(address.query)


def ticks(page, axis):
    settled(page)
    return page.locator("figure").first.locator(f".{axis}tick text").all_text_contents()


def downloaded(page, link, folder):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def test_the_language_link_keeps_the_view(page, run):
    page.goto(f"{run}/projections?quantity=catch&procedure=currMP&procedure=No+fishing")
    page.locator("#scenario").select_option("loProd")
    page.wait_for_url("**scenario=loProd*")
    path, query = choices(page)
    assert "2,000" in ticks(page, "y")

    page.get_by_role("link", name="Français").click()
    expect(page.locator("#scenario option:checked")).to_have_text("Productivité faible")
    assert choices(page) == (path, query | {"lang": ["fr"]})
    assert f"2{_SPACE}000" in ticks(page, "y")
    assert "2030" in ticks(page, "x")

    page.get_by_role("link", name="English").click()
    expect(page.locator("#scenario option:checked")).to_have_text("Low productivity")
    assert choices(page) == (path, query | {"lang": ["en"]})


def test_french_holds_from_page_to_page(page, run):
    page.goto(f"{run}/summary?lang=fr")
    assert f"plancher de 1{_SPACE}992{_SPACE}t" in page.locator('[data-procedure="currMP"]').first.text_content()
    assert serious_findings(page) == []
    page.get_by_role("link", name="Futurs", exact=True).click()
    page.get_by_role("link", name="Stock et pêche (Kobe)").click()
    expect(page.get_by_role("heading", name="Stock et pêche en 2052")).to_be_visible()
    assert "0,5" in ticks(page, "x")
    expect(page.locator("figure").first).to_contain_text("Sous la cible, surpêche")
    page.get_by_role("link", name="Études et exécutions").click()
    page.get_by_role("link", name=run.rpartition("/")[2]).click()
    expect(page.locator("main")).to_contain_text("respectent les normes minimales")


def test_every_page_fits_a_phone_and_leads_on_in_french(page, run):
    page.set_viewport_size({"width": 390, "height": 844})
    for tab in TABS:
        page.goto(f"{run}/{tab}?lang=fr&procedure=currMP&procedure=Fl0.00_HR5.5")
        settled(page)
        expect(page.locator("html")).to_have_attribute("lang", "fr")
        links = page.locator('a[href^="/"]:not([href^="/api/"], [href*="lang=fr"])').all_text_contents()
        assert (tab, overflows(page), links) == (tab, False, [])


def test_the_report_and_the_workbook_are_in_french(page, run, tmp_path):
    page.goto(f"{run}/takeaways?lang=fr&procedure=currMP")
    book = CalamineWorkbook.from_path(downloaded(page, "Télécharger le classeur", tmp_path))
    assert book.sheet_names[:3] == ["À propos", "Tableau des objectifs", "Statistiques"]
    assert book.get_sheet_by_index(0).to_python()[1] == ["Titre", "Morue charbonnière de la C.‑B., 2017", "title"]

    page.goto(downloaded(page, "Télécharger le rapport", tmp_path).as_uri())
    settled(page)
    expect(page.locator("html")).to_have_attribute("lang", "fr")
    expect(page.get_by_role("heading", name="Comment reproduire ces résultats")).to_be_visible()
    assert f"Prises de plus de 1{_SPACE}992{_SPACE}t" in page.locator("table").first.text_content()
    assert {"0,5", f"2{_SPACE}000"} <= set(page.locator(".xtick text, .ytick text").all_text_contents())
