using System.Globalization;
using System.Numerics;
using System.Text;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Testing;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>A row of a result table.</summary>
internal sealed class Row(Dictionary<string, string> cells)
{
    /// <summary>NaN where the cell is empty.</summary>
    public double this[string column] => cells[column] == "" ? double.NaN : double.Parse(cells[column], CultureInfo.InvariantCulture);

    public string Text(string column) => cells[column];

    public Complex Parts(string name) => new(this[$"{name}_re"], this[$"{name}_im"]);
}

/// <summary>A reading over an earth with relief or patches, beside the same over the flat layers.</summary>
internal sealed record Reading(Row Total, Row Anomaly)
{
    public Complex Flat(string component) => Total.Parts(component) - Anomaly.Parts(component);

    public Complex OverFlat(string component) => Total.Parts(component) / Flat(component);
}

/// <summary>The tables of an example's job, run in this process. A flagged result is never drawn.</summary>
internal sealed class Results
{
    private readonly JobRun run;

    private Results(string path, string text)
    {
        var document = InputFile.FromBytes(path, Encoding.UTF8.GetBytes(text));
        run = new(JobPackage.FromDisk(document, Path.GetDirectoryName(Path.GetFullPath(path))!).Job);
        if (run.Outcome.Flagged)
        {
            throw new ArithmeticException($"{path} is flagged. {string.Join(' ', run.Outcome.Warnings)}");
        }
    }

    public JobOutcome Outcome => run.Outcome;

    public List<Reading> Readings => [.. this["fields"].Zip(this["anomaly"], (total, anomaly) => new Reading(total, anomaly))];

    public List<Row> this[string table] => [.. run.Table($"{table}.csv").Select(cells => new Row(cells))];

    /// <summary>Runs a job of examples/gallery.</summary>
    public static Results Of(string name) => Of(PathOf(name), name);

    /// <summary>Runs a job, and leaves its tables in a folder of out/ for a second step, with its own path in job.txt.</summary>
    public static Results Of(string path, string folder)
    {
        var results = new Results(path, File.ReadAllText(path));
        var output = Directory.CreateDirectory(Path.Combine("out", folder));
        foreach (var file in results.run.FileNames)
        {
            File.WriteAllBytes(Path.Combine(output.FullName, file), results.run.Bytes(file));
        }

        File.WriteAllLines(Path.Combine(output.FullName, "job.txt"), [path]);
        return results;
    }

    /// <summary>Runs a job of examples/gallery with another value for one key.</summary>
    public static Results Varied(string name, string key, string given, string wanted)
    {
        var (text, entry) = (File.ReadAllText(PathOf(name)), $"\"{key}\": {given}");
        return text.Contains(entry, StringComparison.Ordinal)
            ? new(PathOf(name), text.Replace(entry, $"\"{key}\": {wanted}", StringComparison.Ordinal))
            : throw new InvalidOperationException($"{PathOf(name)} has no {entry}.");
    }

    public static Results ToFirstOrder(string name) => Varied(name, "order", "\"converged\"", "1");

    public List<Row> Soundings(string source, string component = "xy") =>
        this["soundings"].FindAll(row => row.Text("source") == source && row.Text("component") == component);

    private static string PathOf(string name) => $"examples/gallery/{name}.json";
}
