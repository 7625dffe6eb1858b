"""A workbook as the zip of XML parts that it is, so that one part can change and the rest stay as they are."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Self
from urllib.parse import unquote

from lxml import etree

from xlcbm.errors import FileError
from xlcbm.xlsx.atomic import check_free

Element = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATION_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
CONTENT_TYPES = "[Content_Types].xml"
MACRO_TYPE = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
PLAIN_TYPE = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
MOST_UNPACKED_MB = 400
MOST_PARTS = 10_000

_LARGE = 20_000_000
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True)
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


class Package:
    """The parts of an .xlsx or .xlsm file, in memory. `label` names the file in messages."""

    def __init__(self, parts: dict[str, bytes], label: str) -> None:
        self.parts, self.label = parts, label

    @classmethod
    def open(cls, path: Path) -> Self:
        try:
            with path.open("rb") as stream:
                return cls._read(stream, str(path))
        except FileNotFoundError:
            raise FileError(f"{path} does not exist.") from None
        except OSError as error:
            check_free(path)
            raise FileError(f"{path} cannot be read ({error.strerror}).") from error

    @classmethod
    def from_bytes(cls, content: bytes, label: str) -> Self:
        return cls._read(io.BytesIO(content), label)

    @classmethod
    def _read(cls, stream: io.BufferedIOBase, label: str) -> Self:
        if stream.read(4) == _OLD_OFFICE:
            raise FileError(f"{label} has a password or is an old .xls file; save it as a plain .xlsx.")
        try:
            with zipfile.ZipFile(stream) as archive:
                entries = [entry for entry in archive.infolist() if not entry.is_dir()]
                # zipfile stops at each entry's declared size, so the sum is a true bound.
                megabytes = sum(entry.file_size for entry in entries) / 1e6
                if megabytes > MOST_UNPACKED_MB or len(entries) > MOST_PARTS:
                    raise FileError(
                        f"{label} is too large: it unpacks to {megabytes:,.0f} MB in {len(entries):,} parts, "
                        f"and the limit is {MOST_UNPACKED_MB} MB in {MOST_PARTS:,} parts."
                    )
                parts = {entry.filename: _unpack(archive, entry) for entry in entries}
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
            raise FileError(f"{label} is damaged or is not an .xlsx workbook ({error}).") from error
        if CONTENT_TYPES not in parts or "_rels/.rels" not in parts:
            raise FileError(f"{label} is not an .xlsx workbook.")
        return cls(parts, label)

    def to_bytes(self, *, compress: bool = True) -> bytes:
        # Packing hard takes three times as long, which only a library of tables repays.
        level = 6 if sum(map(len, self.parts.values())) > _LARGE else 2
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive, ThreadPoolExecutor(4) as threads:
            packers = [_Packer(threads, content, level) if compress else None for content in self.parts.values()]
            for (name, content), packer in zip(self.parts.items(), packers, strict=True):
                entry = zipfile.ZipInfo(name)
                entry.compress_type = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
                with archive.open(entry, "w") as stream:
                    vars(stream)["_compressor"] = packer
                    stream.write(content)
        return buffer.getvalue()

    def copy(self) -> Self:
        return type(self)(dict(self.parts), self.label)

    def damaged(self, reason: str) -> FileError:
        return FileError(f"{self.label} is damaged: {reason}.")

    def part(self, name: str) -> bytes:
        if name not in self.parts:
            raise self.damaged(f"its part {name} is missing")
        return self.parts[name]

    def xml(self, name: str) -> Element:
        return self.parse(self.part(name), name)

    def parse(self, content: bytes, name: str) -> Element:
        try:
            return etree.fromstring(content, _PARSER)
        except etree.XMLSyntaxError as error:
            raise self.damaged(f"its part {name} is not valid XML") from error

    def set_xml(self, name: str, root: Element) -> None:
        self.parts[name] = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)

    def relations(self, part: str) -> Iterator[tuple[str, str, str]]:
        """Id, kind (the last word of the type) and target of each relation; "" is the package itself."""
        if relations_part(part) not in self.parts:
            return
        for relation in self.xml(relations_part(part)):
            target = relation.get("Target", "")
            if relation.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), unquote(target)))[1:]
            yield relation.get("Id", ""), relation.get("Type", "").rpartition("/")[2], target

    def related(self, part: str, kind: str) -> list[str]:
        return [target for _, found, target in self.relations(part) if found == kind]

    @property
    def workbook_part(self) -> str:
        found = self.related("", "officeDocument")
        if not found or not found[0].endswith(".xml") or self.xml(found[0]).tag != f"{MAIN}workbook":
            raise FileError(f"{self.label} is not an ordinary Excel workbook; save it as .xlsx.")
        return found[0]

    @property
    def counts_from_1904(self) -> bool:
        """Its dates are days since 1904, as on early Macs, and not since 1900."""
        properties = self.xml(self.workbook_part).iter(f"{MAIN}workbookPr")
        return any(one.get("date1904") in ("1", "true") for one in properties)

    def sheets(self) -> dict[str, str]:
        """The part of each worksheet, by sheet name, in tab order."""
        workbook = self.workbook_part
        targets = {key: target for key, kind, target in self.relations(workbook) if kind == "worksheet"}
        found = ((sheet.get("name", ""), sheet.get(RELATION_ID)) for sheet in self.xml(workbook).iter(f"{MAIN}sheet"))
        return {name: targets[key] for name, key in found if key in targets}


class _Packer:
    """Stands in for zipfile's compressor, which can neither pack parts side by side nor choose a strategy."""

    def __init__(self, threads: ThreadPoolExecutor, content: bytes, level: int) -> None:
        # At the higher level, this strategy packs digits 8% smaller.
        packer = zlib.compressobj(level, zlib.DEFLATED, -15, 9, zlib.Z_FILTERED)
        self._packed = threads.submit(lambda: packer.compress(content) + packer.flush())

    def compress(self, content: bytes) -> bytes:
        return b""

    def flush(self) -> bytes:
        return self._packed.result()


def relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as stream:
        # A sized read never inflates more than it was asked for.
        return stream.read(entry.file_size + 1)
