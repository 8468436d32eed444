using EmCluster.Reports.Plots;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>MacInnes (1988), Fig. 1.2, 1.4, 1.5 and 6.10: where a transmitter is not a plane wave.</summary>
internal sealed class NearField : Chapter
{
    private static readonly double SkinDepth = Math.Sqrt(2 * 100 / (Math.Tau * 100 * Mu0));

    public override IEnumerable<Figure> Run()
    {
        var sounding = Results.Of("macinnes-1-2");
        Plot Curves(string caption, Scale scale, string column) => new Plot(caption, Frequency, scale) { Height = 260 }
            .Line("dipole", sounding.Soundings("dipole").Select(row => (row["frequency"], row[column])), Pen.Of(0))
            .Line("plane wave", sounding.Soundings("wave").Select(row => (row["frequency"], row[column])), Pen.Ink.Dashed());
        Plate.Save(
            "macinnes-1-2",
            2,
            Curves("Fig. 1.2: a sounding", ApparentResistivity, "rho_a"),
            Curves("Its phase", new("Phase (°)"), "phase"));

        var (uniform, layered) = (Errors("macinnes-1-4"), Errors("macinnes-1-5"));
        Plate.Save("macinnes-1-4", 2, Map("Fig. 1.4: a half-space", uniform), Map("Fig. 1.5: a resistive basement", layered));
        return [Reach("Fig. 1.4", uniform), Reach("Fig. 1.5", layered), Overprint()];
    }

    private static List<(double X, double Y, double Value)> Errors(string job)
    {
        var results = Results.Of(job);
        var plane = results.Soundings("wave")[0]["rho_a"];
        var dipole = results.Soundings("dipole");
        return dipole.ConvertAll(row => (row["x"] / SkinDepth, row["y"] / SkinDepth, 100 * (row["rho_a"] / plane - 1)));
    }

    private static Plot Map(string caption, List<(double X, double Y, double Value)> errors) =>
        new Plot(caption, new("Along the dipole (skin depths)"), new("Broadside (skin depths)"))
        {
            Height = 348,
            Colours = ColourScale.Diverging(new("Error of Cagniard's resistivity (%)") { Least = -40, Most = 40 }),
        }.Cells(CellsOf(errors));

    private static Figure Reach(string figure, List<(double X, double Y, double Value)> errors)
    {
        var broadside = errors.FindAll(point => point.X == errors[0].X);
        double Worst(double beyond) => broadside.Where(point => point.Y > beyond).Max(point => Math.Abs(point.Value));
        return new($"MacInnes {figure}: worst error broadside beyond 3 and 9.5 skin depths", $"{Worst(3):f0} % and {Worst(9.5):f1} %");
    }

    private static Figure Overprint()
    {
        var results = Results.Of("macinnes-6-10");
        var (deep, shallow) = (results.Soundings("deep", "yx"), results.Soundings("shallow", "yx"));
        var flat = results.Readings.Take(deep.Count).Select(reading => (
            reading.Total["frequency"],
            Math.Pow((reading.Flat("ey") / reading.Flat("hx")).Magnitude, 2) / (Math.Tau * reading.Total["frequency"] * Mu0)));
        var section = new Plot("The earth", new("x (km)"), Scale.Down("Depth (m)")) { Height = 280 };
        Layers(section, [(-6, 1100), (-3, 1100), (3, 100), (6, 100)], 1400, "20 Ω·m", "600 Ω·m")
            .Line("station", [(0, 0)], Pen.Ink.Marks(OxyPlot.MarkerType.Triangle, 5))
            .Line("transmitters", [(-4.5, 0)], Pen.Of(0).Marks(size: 5))
            .Line(null, [(4.5, 0)], Pen.Of(1).Marks(size: 5));
        var curves = new Plot("Fig. 6.10: the station's soundings", Frequency, ApparentResistivity) { Height = 280 }
            .Line("deep side", deep.Select(row => (row["frequency"], row["rho_a"])), Pen.Of(0))
            .Line("shallow side", shallow.Select(row => (row["frequency"], row["rho_a"])), Pen.Of(1))
            .Line("flat layers", flat, Pen.Ink.Dashed());
        Plate.Save("macinnes-6-10", 2, section, curves);
        var ratios = shallow.Zip(deep, (one, other) => $"{one["frequency"]:g3} Hz {one["rho_a"] / other["rho_a"]:f2}");
        return new("MacInnes Fig. 6.10: shallow transmitter's ρa over the deep one's", string.Join(", ", ratios));
    }
}
