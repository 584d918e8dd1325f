import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from remod.errors import InputError
from remod.files.documents import dump_yaml, parse_yaml, read_yaml


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000.0),
        ("010", 10),
        ("1_000", 1000),
        ("-.5", -0.5),
        (".inf", float("inf")),
        ("tRUE", True),
        ("NULL", None),
        ("''", ""),
        ("'1'", "1"),
        ("!!str 1", "1"),
        ("\u201cpv\u201d", "pv"),
        *((text, text) for text in ("no", "on", "1:30", "0x10", "2015-01-01", "0,85", "=")),
    ],
)
def test_scalars_hold_no_surprises(text, value):
    found = parse_yaml(f"key: {text}", "s.yaml")["key"]
    assert (found, type(found)) == (value, type(value))


def test_file_pasted_from_a_web_page_and_saved_on_windows(tmp_path):
    (tmp_path / "s.yaml").write_bytes("a:\r\n\u00a0\u00a0b:\u00a01\r\n".encode("utf-16"))
    assert read_yaml(tmp_path / "s.yaml") == {"a": {"b": 1}}


def test_merges_yield_to_own_keys_and_aliases_are_copies():
    data = parse_yaml("a: &a {x: 1, y: [2]}\nb: {x: 3, <<: *a}\nc: {<<: [*a], x: 4}", "s.yaml")
    assert data["b"] == {"x": 3, "y": [2]}
    assert data["c"] == {"x": 4, "y": [2]}
    assert data["b"]["y"] is not data["a"]["y"]


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(30))
TOWER = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(50))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: duplicate key 'a', already given on line 1"),
        ("a:\n\tb: 1", "line 2: indented with a tab"),
        ("a: \u201cb: c\u201d", "typographic"),
        ("a: {2015: 0,5}", "decimal comma"),
        ("a: [1\nb: 2", "line 2: not valid YAML.*from line 1"),
        ("a: !!python/object/apply:print [1]", "tag '!!python/object/apply:print'"),
        ("a: 1\nb: \x07", "line 2: remove the control character"),
        ("a: 1\n---\nb: 2", "line 2: a second document"),
        ("a: {b: }", "line 1: 'b' has no value"),
        ("a:\n- 1\n-\n- 2", "line 3: an empty entry"),
        ("```yaml\na: 1\n```", "line 1: a fence of Markdown"),
        ("#300", "has no value"),
        ("a: &a [*a]", "must come after"),
        ("[1]: 2", "a key must be"),
        ("<<: 1", "mappings only"),
        pytest.param(BOMB, "the limit is 200,000 values", id="bomb"),
        pytest.param(TOWER, "the limit is 40 levels", id="tower"),
        pytest.param("[" * 100_000, "the limit is 40 levels", id="deep"),
        pytest.param("#" * 2_000_001, "the limit is 2 MB", id="large"),
    ],
)
def test_refusals_name_the_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_yaml(text, "s.yaml")


def test_short_mappings_take_one_line():
    data = {"pv": {"cost": {2015: 1200, 2050: 570.5}, "on": True}}
    assert dump_yaml(data) == "pv:\n  cost: {2015: 1200, 2050: 570.5}\n  'on': true\n"


texts = st.text() | st.sampled_from(["1e3", "no", "tRue", "<<", "09", "\u201ca\u201d", "a\u00a0b"])
documents = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | texts,
    lambda inner: st.lists(inner) | st.dictionaries(texts | st.integers(), inner),
    max_leaves=10,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(documents)
def test_dumps_read_back_here_and_in_plain_pyyaml(data):
    text = dump_yaml(data)
    assert parse_yaml(text, "s.yaml") == data
    assert yaml.safe_load(text) == data
