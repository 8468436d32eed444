using System.Text.RegularExpressions;

namespace EmCluster.Tests;

public partial class ArchitectureTests
{
    private static readonly string[] BottomUp =
        ["Numerics", "Earth", "Surveys", "Layered", "Lateral", "Sheets", "Simulations", "Inversion", "Gds", "Analysis", "Formats", "Jobs"];

    private static IEnumerable<(string File, int Level, string Code)> LibraryFiles =>
        from folder in Directory.GetDirectories(Path.Combine(Repository.Root, "src", "EmCluster"))
        from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
        select (file, Array.IndexOf(BottomUp, Path.GetFileName(folder)), File.ReadAllText(file));

    [Fact]
    public void Folders_of_the_library_depend_downwards_only() => Assert.All(LibraryFiles, file =>
    {
        Assert.True(file.Level >= 0, $"{file.File} is in a folder that has no place in the order.");
        Assert.DoesNotContain(FolderName().Matches(file.Code), used => Array.IndexOf(BottomUp, used.Groups[1].Value) > file.Level);
    });

    [Fact]
    public void Physics_knows_nothing_of_files_or_the_console() =>
        Assert.All(LibraryFiles.Where(file => file.Level < Array.IndexOf(BottomUp, "Formats")), file =>
            Assert.DoesNotMatch(InputOutput(), file.Code));

    [Fact]
    public void The_library_knows_nothing_of_Orleans() =>
        Assert.DoesNotContain(
            typeof(InputException).Assembly.GetReferencedAssemblies(), name => name.Name!.Contains("Orleans", StringComparison.Ordinal));

    [GeneratedRegex(@"\bEmCluster\.(\w+)")]
    private static partial Regex FolderName();

    [GeneratedRegex(@"\b(Console|File|Directory)\.[A-Z]")]
    private static partial Regex InputOutput();
}
