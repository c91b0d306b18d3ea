"""A draft's history, and how it is saved."""

import os
import stat

import pytest

from hydro.errors import InputError
from pds.workbench.editing.draft import ChangedOutsideError, Draft

TEXT = '# Skrog på 7 m\nname = "Bjørn"\n\n[parameters]\ndeck = 7  # höjd\n'


@pytest.fixture
def path(tmp_path):
    (tmp_path / "ship.toml").write_bytes(TEXT.encode())
    return tmp_path / "ship.toml"


def set_deck(draft, value, gesture=None):
    return draft.edit(f"deck {value}", lambda content: content["parameters"].update(deck=value), gesture)


def with_deck(value):
    return TEXT.replace("deck = 7", f"deck = {value}")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("", "cp1252"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be")],
)
def test_saving_keeps_the_encoding_and_the_former_version(path, mark, encoding, line_end):
    before, after = ((mark + text.replace("\n", line_end)).encode(encoding) for text in (TEXT, with_deck(8)))
    path.write_bytes(before)
    set_deck(draft := Draft(path), 8)
    assert path.read_bytes() == before
    assert (draft.save().read_bytes(), path.read_bytes(), draft.is_changed) == (before, after, False)


def test_a_letter_beyond_the_code_page_makes_the_file_utf_8(path):
    path.write_bytes(TEXT.encode("cp1252"))
    draft = Draft(path)
    draft.edit("the name", lambda content: content.update(name="Буря"))
    draft.save()
    assert path.read_bytes() == TEXT.replace("Bjørn", "Буря").encode()


def test_undo_and_redo_walk_the_edits_and_a_gesture_is_one(path):
    draft = Draft(path)
    for value, gesture in ((8, None), (9, "slide"), (10, "slide")):
        set_deck(draft, value, gesture)
    assert not set_deck(draft, 10)
    walked = [(draft.step(way), draft.text) for way in (1, -1, -1, -1, 1)]
    assert walked == [(False, with_deck(10)), (True, with_deck(8)), (True, TEXT), (False, TEXT), (True, with_deck(8))]
    set_deck(draft, 11)
    assert (draft.undo_label, draft.redo_label) == ("deck 11", None)


def test_a_value_that_is_put_back_is_spelt_as_before(path):
    set_deck(draft := Draft(path), 7.5)
    set_deck(draft, 7.0)
    assert not draft.is_changed


def test_a_change_that_fails_leaves_the_draft_alone(path):
    draft = Draft(path)
    with pytest.raises(InputError, match=r"ship\.toml: the edit does not fit"):
        draft.edit("the edit", lambda content: (content.clear(), content["rooms"]))
    assert (draft.text, draft.content["name"]) == (TEXT, "Bjørn")


@pytest.mark.parametrize("outside", [with_deck(9), "#" * 30_000_000], ids=["edited", "too large"])
def test_an_outside_change_is_overwritten_only_when_asked_and_is_then_kept(path, outside):
    set_deck(draft := Draft(path), 8)
    path.write_bytes(outside.encode())
    with pytest.raises(ChangedOutsideError):
        draft.save()
    assert list(path.parent.iterdir()) == [path]
    assert draft.save(overwrite=True).read_bytes() == outside.encode()
    assert path.read_bytes() == with_deck(8).encode()


def test_following_the_disk_can_be_undone_even_if_the_file_is_broken(path):
    set_deck(draft := Draft(path), 8)
    path.write_text("[parameters")
    draft.follow_disk()
    with pytest.raises(InputError, match=r"ship\.toml"):
        set_deck(draft, 9)
    draft.step(-1)
    assert set_deck(draft, 9)
    assert draft.text == with_deck(9)


def test_a_save_that_fails_leaves_the_file_whole(path, monkeypatch):
    replace = os.replace

    def fail_on_the_ship(source, target):
        if os.fspath(target) == str(path):
            raise OSError(28, "No space left on device")
        replace(source, target)

    set_deck(draft := Draft(path), 8)
    monkeypatch.setattr(os, "replace", fail_on_the_ship)
    with pytest.raises(InputError, match="No space"):
        draft.save()
    assert draft.is_changed
    assert {file.read_bytes() for file in path.parent.iterdir()} == {TEXT.encode()}


def test_saving_keeps_a_link_the_permissions_and_every_former_version(path):
    path.chmod(0o600)
    (link := path.with_name("link.toml")).symlink_to(path)
    draft, kept = Draft(link), []
    for value in (8, 9):
        set_deck(draft, value)
        kept.append(draft.save())
    assert link.is_symlink()
    assert [file.read_text("utf-8") for file in (*kept, path)] == [TEXT, with_deck(8), with_deck(9)]
    assert {stat.S_IMODE(file.stat().st_mode) for file in (*kept, path)} == {0o600}


def test_unsaved_text_is_kept_beside_the_file(path):
    draft = Draft(path)
    assert draft.keep_unsaved() is None
    set_deck(draft, 8)
    assert (draft.keep_unsaved().read_text("utf-8"), path.read_text("utf-8")) == (with_deck(8), TEXT)


def test_a_read_only_file_is_not_replaced(path):
    set_deck(draft := Draft(path), 8)
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        draft.save()
    assert [file.read_text("utf-8") for file in path.parent.iterdir()] == [TEXT]


def test_unsaved_changes_that_cannot_be_written_are_in_the_message(path, monkeypatch):
    def refuse(*_):
        raise OSError(13, "Permission denied")

    set_deck(draft := Draft(path), 8)
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(InputError, match=r"\+deck = 8"):
        draft.keep_unsaved()
