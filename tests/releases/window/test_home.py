"""The window takes up the settings and the unsaved work that any release left."""

import shutil
from dataclasses import astuple
from pathlib import Path

import ptptw
from ptptw_gui.tasks.opening import recent_files
from ptptw_gui.tasks.road_times import RoadDialog
from ptptw_gui.views.map.streets.street_layer import Streets
from ptptw_gui.views.map.streets.tile_source import TileSource
from ptptw_gui.widgets.theme import theme
from tests.releases.samples import SCENARIOS, SETTINGS, WINDOW_SIZE


def test_an_autosave_is_recovered_and_saved_to_its_own_file(launch, private_folders, release, saved):
    shutil.copytree(release / "home" / "autosave", private_folders / "autosave")
    Path("trip.json").write_text("as it was before the changes")
    user = launch()
    user.push("Recover")
    scenario, route = SCENARIOS["trip"]
    assert user.document.scenario == scenario
    user.press("Ctrl+S")
    loaded = ptptw.load("trip.json")
    assert (loaded.scenario, loaded.route) == (scenario, route)


def test_every_setting_still_applies(launch, private_folders, release, saved):
    shutil.copytree(release / "home" / "settings", private_folders / "settings")
    Path("trips").mkdir()
    # No scenario is opened, so no map asks for tiles.
    user = launch(size=None)
    assert user.window.height() == WINDOW_SIZE[1]  # its width depends on the fonts
    assert (theme().mode, user.document.replans) == (SETTINGS["appearance"], SETTINGS["replan"])
    assert recent_files() == list(map(Path, SETTINGS["recent"]))
    assert Streets(user.window).enabled
    assert list(astuple(TileSource.saved())) == SETTINGS["street_source"]
    assert RoadDialog(user.document, user.window).address.text() == SETTINGS["road_address"]
    user.press("Ctrl+O")
    assert user.dialog.directory().dirName() == SETTINGS["folder"]
