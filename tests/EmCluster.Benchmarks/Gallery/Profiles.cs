using EmCluster.Reports.Plots;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>MacInnes (1988), Fig. 6.1, 6.2 and 6.5 to 6.7: profiles over relief, converged and to his first order.</summary>
internal sealed class Profiles : Chapter
{
    public override IEnumerable<Figure> Run()
    {
        (Plot Plot, Figure Numbers)[] ground = [PlaneWaves(), Coils("6.2", "coils")];
        (Plot Plot, Figure Numbers)[] buried = [Coils("6.5", "step"), Coils("6.6", "ridge"), Coils("6.7", "valley")];
        Plate.Save("macinnes-6-1", 2, [.. ground.Select(panel => panel.Plot)]);
        Plate.Save("macinnes-6-5", 3, [.. buried.Select(panel => panel.Plot)]);
        return ground.Concat(buried).Select(panel => panel.Numbers);
    }

    private static (Plot, Figure) PlaneWaves() => Compare(
        "6.1",
        "plane waves",
        new("Apparent resistivity (Ω·m)"),
        ("E across", results => results.Soundings("across").ConvertAll(row => (row["x"], row["rho_a"]))),
        ("E along", results => results.Soundings("along", "yx").ConvertAll(row => (row["x"], row["rho_a"]))));

    private static (Plot, Figure) Coils(string number, string subject) => Compare(
        number,
        subject,
        new("Secondary field (%)"),
        ("in-phase", results => results["coils"].ConvertAll(row => (row["mid_x"], row["in_phase"]))),
        ("quadrature", results => results["coils"].ConvertAll(row => (row["mid_x"], row["quadrature"]))));

    private static (Plot, Figure) Compare(
        string number, string subject, Scale scale, params (string Label, Func<Results, List<(double X, double Y)>> Of)[] curves)
    {
        var job = $"macinnes-{number.Replace('.', '-')}";
        var (converged, first) = (Results.Of(job), Results.ToFirstOrder(job));
        var (plot, ranges) = (new Plot($"Fig. {number}: {subject}", new("x (m)"), scale) { Height = 270 }, new List<string>());
        foreach (var (i, (label, of)) in curves.Index())
        {
            plot.Line(label, of(converged), Pen.Of(i)).Line(null, of(first), Pen.Of(i).Dashed());
            ranges.Add($"{label} {Range(of(converged))} (first order {Range(of(first))})");
        }

        plot.Legend.Add(("first order", Pen.Ink.Dashed()));
        return (plot, new($"MacInnes Fig. {number}", string.Join("; ", ranges)));

        static string Range(List<(double X, double Y)> curve) => $"{curve.Min(point => point.Y):f1} to {curve.Max(point => point.Y):f1}";
    }
}
