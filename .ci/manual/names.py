"""Checks what the manual names without running it: links, files, commands, flags and keys."""
import json
import re
import shlex

from .pages import PAGES, ROOT, blocks_of, prose_of, record, spans_of
from .shell import commands_of

LANGUAGES = "sh", "text", "json", "jsonc", "csv", "csharp", "python", "diagram"
COMMAND = re.compile(r"(\w+=\S+ )*(\./emcluster|dotnet|docker|kubectl|curl|git|\.ci/\S+|deploy/\S+) ")
PATH = re.compile(r"(?<![\w/.])(?:examples|deploy|tests|src|\.ci)/[\w./-]*\w")
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z0-9-]*")


def anchors_of(page):
    names = [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in re.findall(r"^#+ (.*)$", prose_of(page), re.M)]
    return {f"{name}-{names[:i].count(name)}" if name in names[:i] else name for i, name in enumerate(names)}


def check_links(page):
    prose = re.sub(r"`[^`\n]*`", "", prose_of(page))
    for link in re.findall(r'(?:\]\(|src=")(?![a-z]+:)([^)"\s]+)', prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        resolves = target.exists() and (not anchor or target.suffix != ".md" or anchor in anchors_of(target))
        record(f"{page.relative_to(ROOT)} links to {link}", resolves)
    for sample in blocks_of(page) + spans_of(page):
        for path in set(PATH.findall(sample.text)) - {"deploy/secrets"}:
            record(f"{sample}: there is {path}", (ROOT / path).exists())


def check_nothing_escapes(blocks, spans):
    """A block that no check knows, or a command that is only in a sentence, would never be run."""
    for before, block in zip([None, *blocks], blocks):
        is_output = before and before.page == block.page and before.language == "sh"
        is_known = block.language in LANGUAGES and (block.language != "text" or is_output)
        record(f"{block}: the block is one of {', '.join(LANGUAGES)}, with text only after sh", is_known)
    commands = [command for block in blocks if block.language == "sh" for command, _ in commands_of(block)]
    for span in spans:
        if COMMAND.match(span.text):
            record(f"{span}: a block has {span.text}", any(command.startswith(span.text) for command in commands))


def check_marked(shell, blocks):
    """Of a command that CI cannot run: its syntax, its variables, and the benchmarks or tests that it names."""
    program = ROOT / "artifacts/bin/EmCluster.Benchmarks/release/EmCluster.Benchmarks.dll"
    known = re.findall(r"[\w-]+", shell.output_of("the benchmarks' names", f"dotnet '{program}' '?' || (($? == 2))") or "")
    tests = "".join(file.read_text("utf-8") for file in ROOT.glob("tests/**/*.cs"))
    for block in blocks:
        for command in (command for command, is_marked in commands_of(block) if is_marked and block.language == "sh"):
            shell.run(block, f"bash -n -c {shlex.quote(command)}")
            for name in "".join(re.findall(r"EmCluster\.Benchmarks -- (.*)", command)).split():
                record(f"{block}: there is a benchmark {name}", name in known)
            for name in re.findall(r"(EMCLUSTER_\w+)=", command) + re.findall(r"cluster-tests (\w+)", command):
                record(f"{block}: the tests know {name}", f'"{name}"' in tests)


def check_command_line(shell, spans):
    """Every command and flag that a sentence names exists, and every one that exists is in the manual."""
    helps, pending = {}, [""]
    while pending:
        command = pending.pop()
        helps[command] = shell.output_of("help", f"./emcluster {command} --help") or ""
        pending += [f"{command} {name}".strip() for name in re.findall(r"^  ([a-z]+)", helps[command].partition("Commands:")[2], re.M)]
    flags = set(FLAG.findall("".join(helps.values())))
    for span in spans:
        for flag in FLAG.findall(span.text) if span.text.startswith(("--", "emcluster ")) else []:
            record(f"{span}: there is {flag}", flag in flags)
        if named := re.match(r"emcluster ([a-z]+)", span.text):
            record(f"{span}: there is {named[0]}", named[1] in helps)
    for word in sorted(flags | {command.split()[-1] for command in helps if command}):
        record(f"the manual has {word}", any(word in span.text.split() for span in spans))


def keys_of(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", {})
    for part in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else []:
        yield from keys_of(part)


def check_keys():
    words = {word for page in PAGES for sample in blocks_of(page) + spans_of(page) for word in re.findall(r"[\w$]+", sample.text)}
    for key in sorted(set(keys_of(json.loads((ROOT / "docs/job.schema.json").read_text("utf-8"))))):
        record(f"the manual has the key {key}", key in words)
