using System.Text.Json.Nodes;
using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>A finished simulation, with a sample of its results for the report.</summary>
internal sealed record SimulateOutcome(Simulation Simulation, Noise? Noise, IReadOnlyList<FrequencyErrors> Errors, ReportSample Sample)
    : JobOutcome;

/// <summary>What a <c>simulate</c> job says of itself, and what it writes.</summary>
internal sealed class SimulateJob(Simulation simulation, Noise? noise) : SimulationJob(simulation), IPartedJob
{
    public override IReadOnlyList<string> Description =>
    [
        $"earth: layers {Earth.Layers.Length}, relief shapes {Earth.Relief.Length}, blocks {Earth.Blocks.Length}"
            + (Earth.Cells.IsEmpty ? "" : $", cells {Earth.Cells.Length:n0}")
            + (Earth.Outcrops ? ", with outcrops" : ""),
        .. Sheet is { } sheet ? [sheet.Description] : Array.Empty<string>(),
        $"survey: sources {Survey.Sources.Length:n0}, receivers {Survey.UsedReceivers().Count():n0}, "
            + $"frequencies {Survey.Frequencies.Length} "
            + $"({Survey.Frequencies.Min():g6} to {Survey.Frequencies.Max():g6} Hz)",
        $"readings: {Survey.ReadingCount():n0}, "
            + (Earth.IsFlat || Earth.HasPatches ? "" : $"order {ErrorTally.Word(Simulation.Order)}, ")
            + $"tolerance {Simulation.Tolerance:g3}",
        $"tables: about {Math.Ceiling(Survey.ReadingCount() * (Earth.IsFlat ? 400 : 600) / 1e6):n0} MB",
        .. WorkForecast.Describe(Plan),
    ];

    public override IReadOnlyList<string> Warnings => [.. ValidityWarnings(), .. QuasiStaticWarnings(), .. Sheet?.Warnings() ?? []];

    public int PartCount => ReadingRange.PartCount(Survey);

    private EarthModel Earth => Simulation.Earth;

    private SheetNotes? Sheet => SheetNotes.Of(Simulation);

    private Survey Survey => Simulation.Survey;

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel) => Outcome((tally, sample) =>
    {
        using var tables = new ResultTables(Simulation, noise, Results(last, pieces), files);
        tables.Write(tally, sample, cancel);
    });

    public void WritePart(Round last, int part, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        using var tables = new ResultTables(Simulation, noise, Results(last, pieces), files);
        tables.Write(ReadingRange.Part(Survey, part), new(Simulation), sample: null, cancel);
    }

    public JobOutcome Summarize(Round last, IPieces pieces, CancellationToken cancel) => Outcome((tally, sample) =>
    {
        using var tables = new ResultTables(Simulation, noise, Results(last, pieces), files: null);
        tables.Review(tally, sample, cancel);
    });

    private SimulateOutcome Outcome(Action<ErrorTally, ReportSample> readResults)
    {
        var tally = new ErrorTally(Simulation);
        var sample = new ReportSample(Survey);
        readResults(tally, sample);
        return new SimulateOutcome(Simulation, noise, tally.ByFrequency, sample)
        {
            Warnings = [.. tally.Warnings(), .. Warnings],
            Flagged = tally.Flagged > 0,
            Summary = new()
            {
                ["readings"] = Survey.ReadingCount(),
                ["order"] = ErrorTally.Word(Simulation.Order),
                ["tolerance"] = Simulation.Tolerance,
                ["errors"] = tally.Summary(),
                ["relief"] = new JsonArray([.. Validity().Select(Summary)]),
                ["sheet"] = Sheet?.Summary(),
            },
        };
    }

    private static JsonObject Summary((double Frequency, ReliefValidity Measures) worst) => new()
    {
        ["interface"] = worst.Measures.Interface,
        ["height"] = ErrorTally.Rounded(worst.Measures.Height),
        ["slope"] = ErrorTally.Rounded(worst.Measures.Slope),
        ["heightOverDepth"] = ErrorTally.Rounded(worst.Measures.HeightOverDepth),
        ["validityMeasure"] = ErrorTally.Rounded(worst.Measures.Measure),
        ["atFrequency"] = worst.Frequency,
    };

    /// <summary>Each undulating interface at the highest frequency, where the skin depth is least and so the measure greatest.</summary>
    private IEnumerable<(double Frequency, ReliefValidity Measures)> Validity() =>
        ReliefValidity.Of(Earth, Survey.Frequencies.Max()).Select(measures => (Survey.Frequencies.Max(), measures));

    private IEnumerable<string> ValidityWarnings() =>
        from worst in Simulation.Order is ReliefOrder.First or ReliefOrder.Second ? Validity() : []
        where worst.Measures.Measure > ReliefValidity.MeasureLimit
        select $"Order {ErrorTally.Word(Simulation.Order)} is doubtful for interface {worst.Measures.Interface}: MacInnes's measure "
            + $"√((height/skin depth)² + slope²) is {worst.Measures.Measure:0.00} at {worst.Frequency:g6} Hz, "
            + $"over his limit of {ReliefValidity.MeasureLimit}.";

    private IEnumerable<string> QuasiStaticWarnings()
    {
        var (resistivity, frequency) = (Earth.Layers[0].Resistivity, Survey.Frequencies.Max());
        var share = Math.Tau * frequency * Vacuum.Epsilon0 * resistivity;
        if (!Earth.DisplacementCurrents && share > 0.1)
        {
            yield return $"Displacement currents are left out, but at {frequency:g6} Hz they would be "
                + $"at least {100 * share:0} % of the conduction "
                + "current in the top layer. Set earth.displacementCurrents to include them.";
        }
    }
}
