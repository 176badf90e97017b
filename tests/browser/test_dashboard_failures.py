from playwright.sync_api import expect

from tests.support.visitors import divert


def test_a_failed_request_names_its_cause(open_dashboard):
    page = open_dashboard("/dashboard/clients")
    for fail, words in [
        (lambda route: route.fulfill(status=503), "The database cannot be used"),
        (lambda route: route.abort(), "Check your connection"),
    ]:
        divert(page, "GET", fail)
        page.get_by_role("searchbox").press_sequentially("a")
        expect(page.locator("#failure > :visible")).to_contain_text(words)
        page.unroute_all()
