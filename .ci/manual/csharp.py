"""Builds the manual's C# samples against the packages, and runs them."""
import re

from .pages import ROOT

USING = re.compile(r"^using (?:static )?[\w.]+;$", re.M)
PROJECT = """<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <Nullable>enable</Nullable>
    <ImplicitUsings>enable</ImplicitUsings>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
    <RunAnalyzers>false</RunAnalyzers>
    <UseAppHost>false</UseAppHost>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="EmCluster.Silo" Version="*" />
  </ItemGroup>
</Project>"""
PROGRAM = 'await (Task)Type.GetType(args[0])!.GetMethod("Run")!.Invoke(null, null)!;'


def as_class(name, sample):
    body = f'#line {sample.line} "{sample.page}"\n{USING.sub("", sample.text)}'
    return "\n".join([*USING.findall(sample.text), f"class {name} {{ public static async Task Run() {{ await Task.Yield();", body, "} }"])


def check_csharp(shell, blocks, project, packages):
    samples = {f"Sample{i}": block for i, block in enumerate(blocks) if block.language == "csharp"}
    project.mkdir()
    (project / "global.json").write_bytes((ROOT / "global.json").read_bytes())
    (project / "Samples.csproj").write_text(PROJECT)
    (project / "Program.cs").write_text(PROGRAM)
    for name, sample in samples.items():
        (project / f"{name}.cs").write_text(as_class(name, sample._replace(text=shell.localised(sample.text))), "utf-8")
    if shell.run("the C# samples", f"dotnet build '{project}' --source '{packages}' -o '{project}/bin' -v quiet"):
        for name, sample in samples.items():
            shell.run(sample, f"dotnet '{project}/bin/Samples.dll' {name}")
