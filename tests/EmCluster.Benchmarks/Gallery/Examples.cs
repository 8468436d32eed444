using System.Text.RegularExpressions;
using EmCluster.Reports;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>Runs each job under examples/ that is not the gallery's or the tutorial's, and draws its report.</summary>
internal sealed partial class Examples : Benchmark
{
    public override string Name => "examples";

    public override bool IsStudy => true;

    // A job.json comes before any second step that reads its results.
    public override IEnumerable<Figure> Run() => Directory.EnumerateFiles("examples", "*.json", SearchOption.AllDirectories)
        .Where(path => Path.GetFileName(Path.GetDirectoryName(path)) is not ("gallery" or "tutorial"))
        .OrderBy(path => Path.GetFileName(path) != "job.json").ThenBy(path => path, StringComparer.Ordinal)
        .Select(path => new Figure(path, Outcome(path), "done"));

    private static string Outcome(string path)
    {
        try
        {
            var folder = NamedFolder().Match(File.ReadAllText(path)) is { Success: true } named ? named.Groups[1].Value : "example";
            JobReport.Write(Stream.Null, new("example", path, "", 0, []), Results.Of(path, folder).Outcome);
            return "done";
        }
        catch (Exception error) when (error is InputException or ArithmeticException)
        {
            return error.Message;
        }
    }

    /// <summary>The comment of a first step says where the second will look.</summary>
    [GeneratedRegex(@"-o out/([\w-]+)")]
    private static partial Regex NamedFolder();
}
