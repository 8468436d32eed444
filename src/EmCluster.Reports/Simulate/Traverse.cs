using EmCluster.Earth;
using EmCluster.Jobs.Simulate;
using EmCluster.Numerics;
using EmCluster.Reports.Plots;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Reports.Simulate;

/// <summary>A line of stations with its results, and the axis along which to plot them.</summary>
internal sealed class Traverse
{
    private const int MostCurves = 5;

    private readonly Spread spread;

    public Traverse(Simulation simulation, Spread spread)
    {
        (Simulation, this.spread, Band) = (simulation, spread, new(simulation.Survey));
        IsMoving = spread.Readings[0].Source != spread.Readings[^1].Source;

        // A moving pair of coils is plotted at its middle.
        Places = [.. spread.Readings.Select(reading => IsMoving && reading.Source is Dipole dipole
            ? 0.5 * (reading.Receiver.Location.On(Earth) + dipole.Location.On(Earth))
            : reading.Receiver.Location.On(Earth))];
        IsVertical = Count > 1 && Places.All(place => place.X == Places[0].X && place.Y == Places[0].Y);
        (Axis, Positions) = ChooseAxis();
    }

    public Band Band { get; }

    public Simulation Simulation { get; }

    public EarthModel Earth => Simulation.Earth;

    public IReadOnlyList<Reading> Readings => spread.Readings;

    public IReadOnlyList<double> Frequencies => spread.Frequencies;

    public int Count => Readings.Count;

    public Source Source => Readings[0].Source;

    public string SourceName => IsMoving ? $"sources “{Source.Name}” to “{Readings[^1].Source.Name}”" : $"source “{Source.Name}”";

    public bool IsMoving { get; }

    /// <summary>Whether the stations are one above another, as in a borehole.</summary>
    public bool IsVertical { get; }

    public Point[] Places { get; }

    public Scale Axis { get; }

    /// <summary>Each station's place on <see cref="Axis"/>.</summary>
    public double[] Positions { get; }

    public IEnumerable<int> Stations => Enumerable.Range(0, Count);

    public SimulatedField this[int station, int frequency] => spread.Results[station, frequency];

    public string Title(string source) =>
        $"{(spread.Name is { } name ? $"Line {name}" : Count == 1 ? $"Station {Readings[0].Receiver.Name}" : "Stations")}, {source}";

    /// <summary>A value along the line, a curve for each of a few frequencies; null if there is one station.</summary>
    public Plot? Profile(string caption, Scale scale, Func<int, int, double> value)
    {
        var plot = IsVertical ? new Plot(caption, scale, Axis) { Height = 400 } : new Plot(caption, Axis, scale);
        foreach (var (index, frequency) in SurveyLines.Thin([.. Enumerable.Range(0, Frequencies.Count)], MostCurves).Index())
        {
            plot.Line(
                Band.Text(Frequencies[frequency]),
                Stations.Select(i => IsVertical ? (value(i, frequency), Positions[i]) : (Positions[i], value(i, frequency))),
                Count > 15 ? Pen.Of(index) : Pen.Of(index) with { Mark = OxyPlot.MarkerType.Circle, Size = 2.2 });
        }

        return Count > 1 ? plot : null;
    }

    /// <summary>A value by station and frequency, high frequencies on top; null if there are too few of either.</summary>
    public Plot? Pseudosection(string caption, ColourScale colours, Func<int, int, double> value) =>
        Count < 3 || Frequencies.Count < 3 ? null
            : new Plot(caption, Axis, Band.Scale with { IsReversed = Band.IsInPeriods }) { Colours = colours }
                .Cells(Cell.Grid(Cell.Edges(Positions), Cell.Edges([.. Frequencies.Select(Band.At)], log: true), value));

    /// <summary>The value at one station against frequency.</summary>
    public IEnumerable<(double X, double Y)> Spectrum(Func<int, double> value) =>
        Frequencies.Select((frequency, j) => (Band.At(frequency), value(j)));

    private (Scale, double[]) ChooseAxis()
    {
        double[] steps = [.. Places.Zip(Places.Skip(1), (a, b) => double.Hypot(b.X - a.X, b.Y - a.Y))];
        var (span, walked) = (Places[^1] - Places[0], 0.0);
        var isLine = steps.All(step => step > 0) && double.Hypot(span.X, span.Y) >= 0.8 * steps.Sum();
        return IsVertical ? (Scale.Down("z (m)"), [.. Places.Select(place => place.Z)])
            : !isLine ? (new("Receiver, in the job's order"), [.. Stations.Select(i => i + 1.0)])
            : Places.All(place => place.Y == Places[0].Y) ? (new("x (m)"), [.. Places.Select(place => place.X)])
            : Places.All(place => place.X == Places[0].X) ? (new("y (m)"), [.. Places.Select(place => place.Y)])
            : (new Scale($"Distance from {Readings[0].Receiver.Name} (m)"), (double[])[0, .. steps.Select(step => walked += step)]);
    }
}
