using System.Numerics;
using EmCluster.Reports.Plots;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>The thin-layer report's Fig. 1, and its adjustment distance (eq. 1.32).</summary>
internal sealed class Coast : Chapter
{
    private const string Job = "thin-layer-coast";
    private const double Conductance = 13000, Resistance = 1e8, Mantle = 10, Period = 3600;

    public override IEnumerable<Figure> Run()
    {
        var (tight, along) = (Results.Of(Job)["fields"], new Scale("Distance inland (km)"));
        var fields = new Plot("Fig. 1: E across the coast", along, Scale.Log("|E| / |H| far away (mΩ)")) { Height = 280 };
        foreach (var (i, resistance) in new[] { "1e6", "1e7", "1e8" }.Index())
        {
            var rows = resistance == "1e8" ? tight : Results.Varied(Job, "resistance", "1e8", resistance)["fields"];
            fields.Line($"{resistance} Ω·m²", rows.Select(row => (row["x"] / 1000, 1000 * row.Parts("ex").Magnitude)), Pen.Of(i));
        }

        var mantle = Complex.Sqrt(new(0, Math.Tau / Period * Mu0 * Mantle));
        var openOcean = mantle / (1 + mantle * Conductance);
        var deficit = tight.Where(row => row["x"] < 0)
            .Select(row => (X: row["x"] / 1000, Y: (1 - row.Parts("ex") / openOcean).Magnitude)).ToList();
        var simple = Math.Sqrt(Conductance * Resistance) / 1000;
        var full = simple / Complex.Sqrt(1 + mantle * Conductance).Real;
        IEnumerable<(double, double)> Decay(double distance) =>
            deficit.Select(point => (point.X, deficit[^1].Y * Math.Exp(point.X / distance)));
        var decay = new Plot("The ocean's recovery, at 1e8 Ω·m²", along, Scale.Log("|1 − E / E of the open ocean|")) { Height = 280 }
            .Line("computed", deficit, Pen.Of(2))
            .Line("√(τλ)", Decay(simple), Pen.Grey.Dotted())
            .Line("√(τλ / (1 + Zτ))", Decay(full), Pen.Ink.Dashed());
        Plate.Save("thin-layer-coast", 2, fields, decay);
        var measured = (deficit[^1].X - deficit[0].X) / Math.Log(deficit[^1].Y / deficit[0].Y);
        return [new("Coast: adjustment distance", $"{measured:f0} km", $"{simple:f0} km by eq. 1.32; {full:f0} km with 1 + Zτ")];
    }
}
