"""Prints the path of each key in some files of JSON documents, with the types of its values.

Each argument is NAME=FILE. Each line of output is the name and a path, then the types, with tabs between them.
"""

import collections
import json
import sys

TYPES = {dict: "object", list: "array", str: "string", int: "number", float: "number", bool: "boolean", type(None): "null"}
found = collections.defaultdict(set)


def walk(path, value):
    found[path].add(TYPES[type(value)])
    if isinstance(value, dict):
        for key, member in value.items():
            walk(f"{path}.{key}", member)
    elif isinstance(value, list):
        for item in value:
            walk(f"{path}[]", item)


for argument in sys.argv[1:]:
    name, file = argument.split("=", 1)
    with open(file, encoding="utf-8") as source:
        text = source.read().strip()
    while text:
        document, end = json.JSONDecoder().raw_decode(text)
        walk(f"{name} $", document)
        text = text[end:].lstrip()

for path, types in found.items():
    print(path, *sorted(types), sep="\t")
