using EmCluster.Reports.Plots;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>Boerner, Kurtz and Jones (1993), Fig. 1 to 6: when E and H are not at right angles.</summary>
internal sealed class Boerner : Chapter
{
    private const int FirstStation = 14;

    public override IEnumerable<Figure> Run() => [.. HalfSpace(), .. Line()];

    private static Figure[] HalfSpace()
    {
        var results = Results.Of("boerner-1");
        var cagniard = results.Soundings("tx");
        var shares = results["fields"].ToDictionary(
            row => row.Text("receiver"), row => 1 / double.Hypot(1, (row.Parts("hx") / row.Parts("hy")).Magnitude));
        var ellipses = Results.Of("boerner-2")["orthogonality"].ToDictionary(row => row.Text("receiver"));
        var resistivities = ColourScale.Sequential(Scale.Log("ρa (Ω·m)") with { Least = 50, Most = 1000 });
        Plot Map(string caption, ColourScale colours, Func<Row, double> value) =>
            new Plot(caption, new("x (km)"), new("y (km)")) { Height = 348, Colours = colours }
                .Cells(CellsOf(cagniard.Select(row => (row["x"] / 1000, row["y"] / 1000, value(row)))));
        Plate.Save(
            "boerner-1",
            2,
            Map("Fig. 1: from Ex/Hy", resistivities, row => row["rho_a"]),
            Map("Fig. 2: the angle between the major axes", Angles(20), row => ellipses[row.Text("station")]["angle"] - 90),
            Map("Fig. 3: from the major axes", resistivities, row => ellipses[row.Text("station")]["rho_major"]),
            Map("Where Hy is a minor component", ColourScale.Sequential(new("Share of horizontal H")), row => shares[row.Text("station")]));
        return [new("Boerner Fig. 3: least resistivity", $"{ellipses.Values.Min(row => row["rho_major"]):f0} Ω·m", "100 Ω·m")];
    }

    private static Figure[] Line()
    {
        var (layers, plate) = (Stations("boerner-4", "boerner-4-angles"), Stations("boerner-5", "boerner-6"));
        Plate.Save(
            "boerner-4",
            2,
            Section("Fig. 4: over layers", layers),
            Section("Fig. 5: with a plate under stations 21–24", plate),
            Ratios("Fig. 6: real part", plate, "galvanic_re"),
            Ratios("Fig. 6: imaginary part", plate, "galvanic_im"));
        return [FarField("Fig. 4", layers), FarField("Fig. 5", plate)];

        static Figure FarField(string figure, List<Row[]> stations) => new(
            $"Boerner {figure}: greatest departure from 90° at 512 Hz and above",
            $"{stations.SelectMany(rows => rows).Where(row => row["frequency"] > 500).Max(row => Math.Abs(row["angle"] - 90)):f1}°");
    }

    private static List<Row[]> Stations(string simulation, string analysis)
    {
        Results.Of(simulation);
        return [.. Results.Of(analysis)["orthogonality"].GroupBy(row => row.Text("receiver")).Select(rows => rows.ToArray())];
    }

    private static ColourScale Angles(double most) => ColourScale.Diverging(new("Angle − 90°") { Least = -most, Most = most });

    private static Plot Section(string caption, List<Row[]> stations) =>
        new Plot(caption, new("Station"), Frequency) { Height = 250, Colours = Angles(30) }.Cells(CellsOf(
            stations.SelectMany((rows, i) => rows.Select(row => ((double)(FirstStation + i), row["frequency"], row["angle"] - 90))),
            logY: true));

    private static Plot Ratios(string caption, List<Row[]> stations, string column)
    {
        var plot = new Plot(caption, Frequency, new("C⊥ / (1 + C∥)")) { Height = 250 };
        foreach (var (i, rows) in stations.Index())
        {
            var number = FirstStation + i;
            var (label, pen) = number > 20 ? ($"{number}", Pen.Of(number - 21)) : ("14–20", Pen.Grey with { Width = 1 });
            plot.Line(label, rows.Select(row => (row["frequency"], row[column])), pen);
        }

        return plot;
    }
}
