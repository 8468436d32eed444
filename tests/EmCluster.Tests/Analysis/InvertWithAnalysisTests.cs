namespace EmCluster.Tests.Analysis;

public class InvertWithAnalysisTests
{
    private static readonly double[] Frequencies = [4096, 2048, 1024, 512, 256, 128, 64, 32, 16];

    [Fact]
    public void Frequencies_at_which_E_and_H_are_oblique_are_left_out_though_the_curve_looks_innocent()
    {
        var (clean, turned) = (Invert(Table(_ => 0)), Invert(Table(frequency => frequency < 100 ? 0.3 : 0)));
        Assert.Equal(("18", "12"), (clean.Table("fit.csv")[0]["data_used"], turned.Table("fit.csv")[0]["data_used"]));
        Assert.DoesNotContain(turned.Outcome.Warnings, warning => warning.Contains("right angles", StringComparison.Ordinal));
    }

    [Fact]
    public void Fields_that_are_oblique_throughout_are_inverted_with_a_warning() =>
        Assert.Contains(
            Invert(Table(_ => 0.3)).Outcome.Warnings, warning => warning.Contains("not at right angles", StringComparison.Ordinal));

    [Fact]
    public void An_unreadable_value_fails_its_own_station_alone()
    {
        var rows = from station in "abc"
                   from frequency in Frequencies
                   select $"{station},{frequency},{(station == 'b' && frequency == 64 ? -5 : 100)},45\n";
        var run = Invert("station,frequency,rho_a,phase\n" + string.Concat(rows));
        Assert.Equal(["fitted", "failed", "fitted"], run.Table("fit.csv").Select(row => row["status"]));
        Assert.True(run.Outcome.Flagged);
        Assert.Contains(run.Outcome.Warnings, warning => warning.Contains("-5 is not a resistivity", StringComparison.Ordinal));
    }

    private static JobRun Invert(string table) => JobRun.Of("""{ "kind": "invert", "data": "d.csv" }""", ("d.csv", table));

    /// <summary>The far field over 100 Ω·m, with some share of E turned along H.</summary>
    private static string Table(Func<double, double> turned) =>
        "source,receiver,frequency,x,y,ex_re,ex_im,ey_re,ey_im,hx_re,hx_im,hy_re,hy_im\n"
        + string.Concat(
            from frequency in Frequencies
            let e = Math.Sqrt(Math.PI * frequency * 4e-7 * Math.PI * 100)
            select FormattableString.Invariant($"tx,r,{frequency},0,0,{e},{e},{e * turned(frequency)},{e * turned(frequency)},0,0,1,0\n"));
}
