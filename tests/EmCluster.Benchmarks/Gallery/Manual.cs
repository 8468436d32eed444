using System.Numerics;
using EmCluster.Earth;
using EmCluster.Reports.Plots;
using EmCluster.Simulations;
using EmCluster.Surveys;
using OxyPlot;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>The README's picture, and the tutorial's field file and section.</summary>
internal sealed class Manual : Chapter
{
    private const double ReversedStation = 600;

    private static readonly Scale Along = new("Along the line (m)");

    public override IEnumerable<Figure> Run() => [Ridge(), Tutorial()];

    private static Figure Ridge()
    {
        var results = Results.Of("examples/csamt-ridge/job.json", "csamt-ridge");
        var middle = results.Soundings("tx").FindAll(row => row["x"] == 2000);
        var ridge = new GaussianRidge(1, 24, 2000, 500);
        var stations = results["fields"].Select(row => row["x"]).Distinct().ToList();
        var section = new Plot("A ridge 24 m high, under 400 m of cover", Along, Scale.Down("Depth (m)")) { Height = 200 };
        Layers(section, [.. stations.Select(x => (x, 400 - ridge.HeightAt(x)))], 550, "100 Ω·m", "500 Ω·m")
            .Line("stations", stations.Select(x => (x, 0.0)), Pen.Ink.Marks(MarkerType.Triangle));

        var survey = new Survey([new PlaneWave("wave", 0)], [new Receiver("any", 0, 0)], middle.Select(row => row["frequency"]));
        var plane = survey.Frequencies.Zip(
            Simulator.Run(new(new EarthModel(new Layer(100, 400), new Layer(500)), survey)).All(),
            (frequency, field) => (frequency, Layered.ApparentResistivity.Cagniard(field.Total.E.X / field.Total.H.Y, frequency)));
        var sounding = new Plot("A sounding, 8 km from the transmitter", Frequency, Scale.Log("ρa (Ω·m)")) { Height = 200 }
            .Line("true source", middle.Select(row => (row["frequency"], row["rho_a"])), Pen.Of(0))
            .Line("plane wave", plane, Pen.Ink.Dashed());

        var changes = results.Readings.ConvertAll(
            reading => (X: reading.Total["x"], F: reading.Total["frequency"], Z: reading.OverFlat("ex") / reading.OverFlat("hy")));
        Plot Change(string caption, string unit, Func<Complex, double> of) =>
            new Plot(caption, Along, Frequency) { Height = 220, Colours = ColourScale.Diverging(new(unit)) }
                .Cells(CellsOf(changes.Select(change => (change.X, change.F, of(change.Z))), logY: true));
        static double PerCent(Complex ratio) => 100 * (ratio.Magnitude * ratio.Magnitude - 1);
        Plate.Save(
            "csamt-ridge",
            2,
            section,
            sounding,
            Change("What the ridge does to apparent resistivity", "Change (%)", PerCent),
            Change("What it does to phase", "Change (°)", ratio => double.RadiansToDegrees(ratio.Phase)));
        return new("The README's ridge: greatest change of ρa", $"{changes.Max(change => PerCent(change.Z)):f1} %");
    }

    private static Figure Tutorial()
    {
        WriteFieldFile(Results.Of("examples/tutorial/simulate.json", "tutorial-survey").Soundings("tx"));
        var (smooth, layers) = (Results.Of("examples/tutorial/job.json", "smooth"), Results.Of("examples/tutorial/layers.json", "layers"));
        Plate.Save("tutorial", 2, Section("Smooth (simulated data)", smooth), Section("Three layers", layers));
        var bedrock = layers["models"].Last(row => row["x"] == 1000)["top"];
        return new("The tutorial: depth to bedrock in the middle of the channel", $"{bedrock:f0} m", "300 m");
    }

    private static Plot Section(string caption, Results results)
    {
        var channel = new GaussianRidge(2, -120, 1000, 500);
        var cells = results["models"].Where(row => row["top"] < 500)
            .Select(row => new Cell(row["x"] - 50, row["x"] + 50, row["top"], double.MinNumber(row["bottom"], 500), row["resistivity"]));
        return new Plot(caption, Along, Scale.Down("Depth (m)")) { Height = 260, Colours = ColourScale.Resistivity().Fitted([8, 1000]) }
            .Cells(cells)
            .Line("the true interfaces", Enumerable.Range(0, 41).Select(i => (50.0 * i, 180 - channel.HeightAt(50 * i))), Pen.Ink.Dashed())
            .Line(null, [(0, 60), (2000, 60)], Pen.Ink.Dashed());
    }

    /// <summary>A Zonge file as a crew might hand it over: with no transmitter, and with one dipole laid the wrong way round.</summary>
    private static void WriteFieldFile(List<Row> data)
    {
        List<string> lines =
        [
            "\\ SIMULATED DATA, made from simulate.json. No survey measured them.",
            "$Survey.Type=CSAMT", "$Line.Name=1", "$Unit.Length=m", "$Unit.Phase=mrad",
            "$Rx.Length=100 m", "$Rx.HPR=0,0,0", "$Rx.Cmp=ExHy",
        ];
        foreach (var station in data.GroupBy(row => row["x"]))
        {
            lines.AddRange($"$Rx.Stn={station.Key}", $"$Rx.Center={station.First()["y"]}:{station.Key}:0 m");
            lines.Add("Freq,ARes.mag,ARes.%err,Z.phz,Z.perr");
            lines.AddRange(station.Select(row =>
                $"{row["frequency"]},{row["rho_a"]:f2},{100 * row["rho_a_error"] / row["rho_a"]:f1},"
                + $"{Milliradians(row["phase"] - (station.Key == ReversedStation ? 180 : 0)):f1},"
                + $"{Milliradians(row["phase_error"]):f1}"));
        }

        File.WriteAllLines("examples/tutorial/line1.avg", lines);

        static double Milliradians(double degrees) => 1000 * double.DegreesToRadians(degrees);
    }
}
