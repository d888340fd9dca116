import pytest

TEXTS = {
    "jobs.csv": "job,time\nDüse,1\nß,2\n",
    "jobs.json": '{\n"jobs": [{"id": "Düse", "base_time": 1},\n{"id": "ß", "base_time": 2}]}\n',
    "jobs.jsonl": '{"jobs": [{"id": "Düse", "base_time": 1}, {"id": "ß", "base_time": 2}]}\n\n',
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding_and_line_end_gives_the_same_ids(desk, name, line_end, encoding):
    assert desk.column("id", TEXTS[name].replace("\n", line_end).encode(encoding), name) == ["Düse", "ß"]
    assert ("Windows-1252" in desk.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Вал", "cp1251"), ("Gehäuse", "cp850"), ("Gehäuse", "mac_roman"), ("Wałek", "cp1250"), ("齿轮", "gbk")],
)
def test_another_code_page_is_asked_about_and_then_read(desk, word, encoding):
    content = f"job,time\n{word},1\n".encode(encoding)
    refusal = desk.refusal(content)
    assert refusal.startswith("jobs.csv, line 2: the text is not UTF-8")
    assert f"{encoding} reads {word!r}" in refusal
    assert desk.column("id", content, encoding=encoding) == [word]


def test_one_stray_byte_does_not_garble_a_utf8_file(desk):
    assert "--encoding" in desk.refusal("job,time\nDüse,1\n".encode() + b"Tr\xe4ger,2\n")


def test_a_byte_order_mark_wins_over_the_option(desk):
    assert desk.column("id", TEXTS["jobs.csv"].encode("utf-8-sig"), encoding="cp1251") == ["Düse", "ß"]


def test_utf16_cut_in_the_middle_of_a_character_is_refused(desk):
    assert "not valid utf-16" in desk.refusal(TEXTS["jobs.csv"].encode("utf-16")[:-1])


def test_no_line_is_guessed_at_once_the_code_page_is_in_doubt(desk):
    lines = "".join(f'{{"name": "{name}", "jobs": [{{"base_time": 1}}]}}\n' for name in ("Станок", "Ж"))
    outcomes = desk.read(lines.encode("cp1251"), "jobs.jsonl")
    assert ["give --encoding" in outcome.error for outcome in outcomes] == [True, True]
