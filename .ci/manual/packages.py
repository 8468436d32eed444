"""Packs the checkout as it is built, and keeps its packages out of the machine's cache."""
import os
import shutil
import zipfile
from pathlib import Path

from .pages import ROOT, record

LIBRARIES = "EmCluster", "EmCluster.Client", "EmCluster.Reports", "EmCluster.Silo"


def new_user(home):
    """The variables of a user with no tools, who is spared fetching again what this machine has fetched."""
    shutil.copytree(Path.home() / ".nuget/NuGet", home / ".nuget/NuGet")
    cache = Path(os.environ.get("NUGET_PACKAGES", Path.home() / ".nuget/packages"))
    (home / "fetched").mkdir()
    # An earlier package of ours with the same version would be used in place of the new one.
    for package in set(cache.iterdir()) - set(cache.glob("emcluster*")):
        (home / "fetched" / package.name).symlink_to(package)
    return {
        "HOME": str(home),
        "DOTNET_CLI_HOME": str(home),
        "DOTNET_ROOT": os.environ.get("DOTNET_ROOT", str(Path(shutil.which("dotnet")).resolve().parent)),
        "DOTNET_ADD_GLOBAL_TOOLS_TO_PATH": "0",
        "NUGET_PACKAGES": str(home / ".nuget/packages"),
        "NUGET_FALLBACK_PACKAGES": str(home / "fetched"),
        "PATH": f"{home}/.dotnet/tools:{os.environ['PATH']}",
    }


def pack(shell, folder):
    if not shell.run("packing", f"(cd '{ROOT}' && dotnet pack --no-build -o '{folder}' -v quiet)"):
        return False
    for name in LIBRARIES:
        files = [file for package in folder.glob(f"{name}.[0-9]*.nupkg") for file in zipfile.ZipFile(package).namelist()]
        record(f"{name} has its XML documentation and a readme", {f"lib/net10.0/{name}.xml", "README.md"} <= set(files), str(files))
    return True
