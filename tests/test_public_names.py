from tests.public_names import pinned_names, public_names


def test_no_public_name_has_gone():
    assert sorted(pinned_names() - public_names()) == []


def test_whatever_is_public_was_made_so_on_purpose():
    assert sorted(public_names() - pinned_names()) == [], "run python -m tests.public_names"
