using System.Globalization;
using EmCluster.Jobs;

namespace EmCluster.Tests.Inversion.Sections;

/// <summary>Small surveys over a buried conductor, simulated and then inverted. Keys are written with single quotes.</summary>
internal static class SectionJobs
{
    public const string Conductor = "'layers': [{'resistivity': 100}], 'blocks': [{'x': [-250, 250], 'z': [100, 400], 'resistivity': 10}]";
    public const string Hill = "'relief': [{'interface': 0, 'shape': 'gaussian', 'height': 60, 'x': -400, 'width': 500}]";
    public const string Waves = "'sources': [{'name': 'a', 'type': 'plane-wave'}, {'name': 'b', 'type': 'plane-wave', 'azimuth': 90}]";
    public const string Line = "'receivers': [{'line': 'L', 'from': [-900, 0], 'to': [900, 0], 'count': 7}]";
    public const string Band = "'frequencies': [2, 16, 128]";
    public const string Floor = "'errorFloor': {'rhoA': 0.04, 'phase': 1.15, 'tipper': 0.01}";

    public static Lazy<JobRun> Natural { get; } = new(() => Simulate($"'earth': {{{Conductor}, {Hill}}}, {Waves}, {Line}, {Band}"));

    public static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    public static JobRun Simulate(string keys, params (string, string)[] files) =>
        JobRun.Of(Quoted($"{{'kind': 'simulate', {keys}, 'order': 'converged', 'tolerance': 0.003}}"), files);

    /// <summary>Exact soundings; those of plane waves only as a tensor.</summary>
    public static string Soundings(JobRun simulated) => string.Join(
        '\n',
        simulated.Text("soundings.csv").Split("\r\n", StringSplitOptions.RemoveEmptyEntries)
            .Where(row => row.Split(',')[7] is not ("a" or "b")));

    public static Job Read(string keys, params string[] tables)
    {
        var names = tables.Select((_, i) => $"data{i}.csv").ToList();
        var job = $"{{'kind': 'invert', 'data': [{string.Join(", ", names.Select(name => $"'{name}'"))}], 'model': 'section', {keys}}}";
        return JobRun.Read(Quoted(job), [.. names.Zip(tables)]);
    }

    /// <summary>Of the natural field's soundings, unless other tables are given.</summary>
    public static JobRun Invert(string keys, params string[] tables) =>
        new(Read($"{Floor}, {keys}", tables is [] ? [Soundings(Natural.Value)] : tables));

    public static double Rms(JobRun run) => (double)run.Outcome.Summary["rms"]!;

    /// <summary>A column of the cell at a place.</summary>
    public static double At(JobRun run, double x, double depth, string column = "resistivity", string file = "section.csv")
    {
        static bool IsBetween(double value, string from, string to) =>
            (from == "" || Number(from) <= value) && (to == "" || value < Number(to));
        return Number(run.Table(file).Single(cell =>
            IsBetween(x, cell["x_from"], cell["x_to"]) && IsBetween(depth, cell["top"], cell["bottom"]))[column]);
    }

    public static string Quoted(string text) => text.Replace('\'', '"');
}
