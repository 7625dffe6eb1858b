"""The folders are laid out as OneDrive lays them out."""

from pathlib import Path

import pytest

from xlcbm.addin import onedrive

PERSONAL = "https://d.docs.live.net/0123abcd"
BUSINESS = "https://acme-my.sharepoint.com/personal/planner_acme_com/Documents"
TEAM = "https://acme.sharepoint.com/sites/Service/Shared Documents"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(onedrive, "mounts", list)
    for variable in ("OneDriveConsumer", "OneDriveCommercial"):
        monkeypatch.delenv(variable, raising=False)
    return tmp_path


def plans(home, *roots):
    for root in roots:
        (home / root / "Our plans").mkdir(parents=True)
    return [str(home / root / "Our plans" / "new.xlsx") for root in roots]


def mapped(*starts):
    return [onedrive.local_path(f"{start}/Our%20plans/new.xlsx") for start in starts]


def test_on_windows(home, monkeypatch):
    expected = plans(home, "OneDrive", "OneDrive - Acme", "Acme/Service - Documents")
    monkeypatch.setenv("OneDriveConsumer", str(home / "OneDrive"))
    monkeypatch.setenv("OneDriveCommercial", str(home / "OneDrive - Acme"))
    assert mapped(PERSONAL, BUSINESS) == expected[:2]
    starts = ("https://d.docs.live.net", f"{BUSINESS}/", f"{TEAM}/")
    monkeypatch.setattr(
        onedrive, "mounts", lambda: list(zip(starts, [Path(one).parents[1] for one in expected], strict=True))
    )
    assert mapped(PERSONAL, BUSINESS, TEAM, TEAM.replace(" ", "%20")) == [*expected, expected[2]]
    assert mapped(BUSINESS.replace("planner", "colleague"))[0].startswith("https://")


def test_on_a_mac(home):
    roots = ("OneDrive-Personal", "OneDrive-Acme", "OneDrive-SharedLibraries-Acme")
    assert mapped(PERSONAL, BUSINESS) == [f"{start}/Our%20plans/new.xlsx" for start in (PERSONAL, BUSINESS)]
    expected = plans(home, *(f"Library/CloudStorage/{root}" for root in roots))
    assert mapped(PERSONAL, BUSINESS) == expected[:2]
    plans(home, "Library/CloudStorage/OneDrive-Other")
    assert mapped(BUSINESS)[0].startswith("https://"), "it could be either firm's"


def test_anything_else_stays_as_it_is(home, monkeypatch):
    monkeypatch.setenv("OneDriveConsumer", str(home))
    for text in (
        r"C:\plans\new.xlsx",
        "https://example.com/a.xlsx",
        f"{PERSONAL}/absent/a.xlsx",
        f"{PERSONAL}/../a.xlsx",
    ):
        assert onedrive.local_path(text) == text
