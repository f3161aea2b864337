"""Reading YAML and JSON."""

import json

import pytest

from blackcod.errors import InputError
from blackcod.files.documents import MAX_BYTES, read_document

DOCUMENT = {"label": "Modérée 🐟", "rule": {"rate": 0.00001}}
YAML = "label: Modérée 🐟\nrule:\n  rate: 1e-5\n"
ENDLESS = "a0: &a0 [1, 1, 1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}, *a{n}]\n" for n in range(20))


def read(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_document(folder / name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.yaml", YAML),
        ("a.yaml", YAML.replace("\n", "\r\n")),
        ("a.yaml", json.dumps(DOCUMENT, ensure_ascii=False)),
        ("a.json", json.dumps(DOCUMENT, ensure_ascii=False, indent="\t")),
        ("a.JSON", json.dumps(DOCUMENT)),
    ],
)
def test_the_ways_that_editors_save_a_file(tmp_path, name, text, encoding):
    assert read(tmp_path, name, text.encode(encoding)) == DOCUMENT


def test_yaml_is_version_1_2(tmp_path):
    assert read(tmp_path, "a.yaml", "a: no\nb: 010\nc: 1:30") == {"a": "no", "b": 10, "c": "1:30"}


def test_a_merged_key_may_be_replaced(tmp_path):
    assert read(tmp_path, "a.yaml", "a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.yaml", "floor: 1\nfloor: 2", "line 2: the key 'floor' is given twice; keep one"),
        ("a.yaml", "a: &a {x: 1}\nb:\n- <<: *a\n  y: 1\n  y: 2", "line 5: the key 'y' is given twice"),
        ("a.yaml", "a: {2013: 1, '2013': 2}", "the key '2013' is given twice"),
        ("a.json", '{"a": {"floor": 1, "floor": 2}}', "the key 'floor' is given twice"),
        ("a.json", '{"a": 1\n"b": 2}', "line 2, column 1: Expecting ',' delimiter; mend the JSON there"),
        ("a.json", "[" * 100_000, "cannot be read as JSON"),
        ("a.yaml", "a:\n\tb: 1", "line 2, column 1"),
        ("a.yaml", "a: 1\n---\nb: 2", "line 2"),
        ("a.yaml", "a: 1\nb: é".encode("cp1252"), "line 2: is not UTF-8 text; save the file as UTF-8"),
        ("a.yaml", "", "holds no keys and values"),
        ("a.yaml", "- a", "holds no keys and values"),
        ("a.yaml", "a: \0", "cannot be read as YAML"),
        ("a.yaml", "a: 2017-13-45", "cannot be read as YAML"),
        ("a.yaml", "a: !!bool perhaps", "cannot be read as YAML"),
        ("a.yaml", "a: !!python/name:math.pi", "line 1"),
        ("a.yaml", "a: &a [*a]", "check its aliases"),
        ("a.yaml", ENDLESS, "check its aliases"),
        ("a.yaml", b"#" * (MAX_BYTES + 1), "over the limit of 5 MB"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_file_that_cannot_be_read(tmp_path, name, content, words):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, name, content)
    assert str(refusal.value).startswith(f"{tmp_path / name}: ")
    assert words in str(refusal.value)


def test_a_folder_in_place_of_a_file(tmp_path):
    with pytest.raises(InputError, match="check the path"):
        read_document(tmp_path)
