"""A program written for any release still runs."""

import pytest

import ptptw
from tests.releases import interface
from tests.releases.comparing import lost_parameters, lost_values
from tests.releases.samples import RELEASES, frozen

THEN = {(each.name, name): old for each in RELEASES for name, old in frozen(each / "library.json").items()}
NOW = interface.library()


@pytest.mark.parametrize(("version", "name"), THEN)
def test_a_public_name_offers_all_that_it_did(version, name):
    old, new = THEN[version, name], NOW[name]
    assert lost_parameters(old, new) == []
    assert new.get("frozen") == old.get("frozen")
    for part in ("bases", "fields"):
        assert [each for each in new.get(part, []) if each in old.get(part, [])] == old.get(part, [])
    assert set(old.get("attributes", [])) <= {*new.get("attributes", []), *new.get("fields", [])}
    for parameter, words in old.get("words", {}).items():
        # An annotation without any words was widened to all text.
        assert set(words) <= set(new.get("words", {}).get(parameter, words))


def test_constants_keep_their_entries(release):
    old, new = frozen(release / "constants.json"), interface.constants()
    assert set(old) <= set(ptptw.__all__)
    assert set(old.pop("COLUMN_ROLES")) <= set(new["COLUMN_ROLES"])
    assert lost_values(old, new) == []
