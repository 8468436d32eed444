namespace EmCluster.Testing;

/// <summary>A small sounding table: a half-space of 100 Ω·m under four stations, with a spike at 64 Hz at all but the first.</summary>
internal static class SpikedTable
{
    /// <summary>The last name would be markup in a page, and a formula in a spreadsheet.</summary>
    public static readonly string[] Stations = ["01", "02", "03", "=</script>"];

    public static string Text { get; } = "station,line,x,y,frequency,rho_a,phase\n" + string.Concat(
        from station in Stations.Index()
        from octave in Enumerable.Range(0, 12)
        select $"{station.Item},A,{50 * station.Index},0,{1 << octave},{(octave == 6 && station.Index > 0 ? 600 : 100)},45\n");

    public static string Job(string keys) => $$"""{ "kind": "invert", "data": "line.csv", {{keys}} }""";
}
