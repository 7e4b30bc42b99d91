"""Checks what is inside the packages: which assemblies are precompiled, the symbols, and the README's links."""
import os
import re
import struct
import sys
import uuid
import zipfile

# The machine in a ReadyToRun image's header is the processor's number, XORed with one for the system.
X64, ARM64, LINUX, APPLE = 0x8664, 0xAA64, 0x7B79, 0x4644
PRECOMPILED_PLATFORMS = {"linux-x64": X64 ^ LINUX, "linux-musl-x64": X64 ^ LINUX, "linux-arm64": ARM64 ^ LINUX, "osx-arm64": ARM64 ^ APPLE, "win-x64": X64}
LARGEST_PACKAGE = 12_000_000
EMBEDDED_SOURCE = uuid.UUID("0E8A571B-6926-466E-B4AD-8AB04611F5FE").bytes_le


def require(condition: bool, complaint: str) -> None:
    if not condition:
        sys.exit(complaint)


def is_precompiled(image: bytes) -> bool:
    """Whether the CLI header points at a ReadyToRun header (ECMA-335, II.25.3.3)."""
    pe = struct.unpack_from("<I", image, 0x3C)[0]
    section_count = struct.unpack_from("<H", image, pe + 6)[0]
    optional_size = struct.unpack_from("<H", image, pe + 20)[0]
    optional = pe + 24
    is_64_bit = struct.unpack_from("<H", image, optional)[0] == 0x20B
    directories = optional + (112 if is_64_bit else 96)
    cli_address = struct.unpack_from("<I", image, directories + 14 * 8)[0]
    for index in range(section_count):
        size, address, _, offset = struct.unpack_from("<IIII", image, optional + optional_size + index * 40 + 8)
        if address <= cli_address < address + size:
            return struct.unpack_from("<I", image, offset + cli_address - address + 64)[0] != 0
    sys.exit("not a .NET assembly")


def check_image(image: bytes, platform: str) -> None:
    require(is_precompiled(image) == (platform in PRECOMPILED_PLATFORMS), f"{platform} has the wrong kind of image")
    machine = struct.unpack_from("<H", image, struct.unpack_from("<I", image, 0x3C)[0] + 4)[0]
    require(machine == PRECOMPILED_PLATFORMS.get(platform, machine), f"the image for {platform} is for the machine {machine:#x}")


def check_library(stem: str) -> None:
    package = zipfile.ZipFile(f"{stem}.nupkg")
    require(not is_precompiled(package.read("lib/net10.0/LayeredConfig.dll")), "lib/ must hold IL")
    require("lib/net10.0/LayeredConfig.xml" in package.namelist(), "the XML documentation is missing")
    platforms = sorted({name.split("/")[1] for name in package.namelist() if name.startswith("runtimes/")})
    require(platforms == sorted([*PRECOMPILED_PLATFORMS, "linux-musl-arm64"]), f"images for {platforms}")
    for platform in platforms:
        check_image(package.read(f"runtimes/{platform}/lib/net10.0/LayeredConfig.dll"), platform)
    size = os.path.getsize(f"{stem}.nupkg")
    require(size <= LARGEST_PACKAGE, f"the package has {size} bytes; leave out a platform")

    # A package gallery cannot follow a relative link.
    links = re.findall(r"\]\(([^)]*)\)", package.read("README.md").decode())
    require(all(link.startswith("https://") for link in links), f"relative links among {links}")

    symbols = zipfile.ZipFile(f"{stem}.snupkg").read("lib/net10.0/LayeredConfig.pdb")
    require(EMBEDDED_SOURCE in symbols, "the symbols hold no sources")


def check_tool(stem: str, version: str) -> None:
    for platform in [*PRECOMPILED_PLATFORMS, "any"]:
        package = zipfile.ZipFile(f"{stem}.{platform}.{version}.nupkg")
        library = next(name for name in package.namelist() if name.endswith("/LayeredConfig.dll"))
        check_image(package.read(library), platform)


if sys.argv[1] == "--tool":
    check_tool(sys.argv[2], sys.argv[3])
else:
    check_library(sys.argv[1])
