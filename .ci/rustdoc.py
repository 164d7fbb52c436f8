#!/usr/bin/env python3
"""Checks the crate's HTML, in the given folder: the manual is whole, and its links lead somewhere."""

import re
import sys
from pathlib import Path
from urllib.parse import unquote

crate = Path(sys.argv[1])
faults, count = [], 0

for page in (Path(__file__).parent.parent / "docs").glob("*.md"):
    if not (crate / "manual" / page.stem.replace("-", "_") / "index.html").exists():
        faults.append(f"{page.name} is not in the manual")

for page in [crate / "index.html", *(crate / "manual").rglob("index.html")]:
    text = re.search(r'<div class="docblock">(.*?)</details>', page.read_text(), re.S)[1]
    for link in re.findall(r'<a href="([^"]*)"', text):
        if "://" in link:
            continue
        count += 1
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not target.is_file() or anchor and f'id="{anchor}"' not in target.read_text():
            faults.append(f"{page.relative_to(crate)} links to {link}")

if "crate feature <code>views</code>" not in (crate / "struct.View.html").read_text():
    faults.append("View does not show the feature that it needs")

if faults or not count:
    sys.exit("\n".join(faults) or "no links were found")
print(f"the packaged manual's {count} links lead somewhere")
