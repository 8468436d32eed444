using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using EmCluster.Analysis;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Analyze;

/// <summary>One station's results for one source.</summary>
/// <param name="Sounding">The data.</param>
/// <param name="Transmitter">The source, if it is known.</param>
/// <param name="Results">The test's result for each reading.</param>
/// <param name="RhoWithSource">For each reading, the half-space that gives its major axes with the true source; NaN if unknown.</param>
/// <param name="Advice">What models are allowed.</param>
internal sealed record Analyzed(
    VectorSounding Sounding, Source? Transmitter, Orthogonality[] Results, double[] RhoWithSource, PlaneWaveAdvice Advice);

internal sealed record AnalyzeOutcome(IReadOnlyList<Analyzed> Stations, double Misalignment) : JobOutcome;

/// <summary>Tests vector and tensor data for orthogonality. An item is a batch of stations.</summary>
internal sealed class AnalyzeJob(
    SurveyData data, List<VectorSounding> soundings, Dictionary<string, Source> transmitters, OrthogonalityTest test,
    double galvanicTolerance) : Job
{
    public const string ScalarCause =
        "scalar data cannot tell whether E and H are orthogonal, since that takes both horizontal components of each";

    private const int Batch = 64;

    private readonly VectorSounding[][] batches = [.. soundings.Where(sounding => sounding.Readings.Length > 0).Chunk(Batch)];
    private readonly List<VectorSounding> scalar = soundings.FindAll(sounding => sounding.Readings.Length == 0);

    public override IReadOnlyList<string> Description =>
    [
        $"soundings: {soundings.Count - scalar.Count:n0}, readings {soundings.Sum(sounding => sounding.Readings.Length):n0}",
        $"test: 90° ± {test.Misalignment:g3}° and two standard deviations",
    ];

    public override IReadOnlyList<string> Warnings =>
    [
        .. data.Unreadable.Select(fault => fault.Message),
        .. scalar.Count == 0
            ? []
            : new[] { $"Nothing can be said of {Station.List([.. scalar.Select(sounding => sounding.Station)])}: {ScalarCause}." },
        .. data.Warnings,
    ];

    public override Round FirstRound() => Round.OfItems(batches.Length);

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel)
    {
        var stored = new List<Stored>();
        foreach (var sounding in batches[group])
        {
            cancel.ThrowIfCancellationRequested();
            var halfSpace = SourceAware(sounding);
            stored.AddRange(
                from reading in sounding.Readings
                let result = test.Examine(reading)
                select new Stored(result, halfSpace?.WithSource(result.E.Major / result.H.Major, reading.Frequency) ?? double.NaN));
        }

        return MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(stored)).ToArray();
    }

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        var stations = new List<Analyzed>();
        foreach (var (group, batch) in batches.Index())
        {
            cancel.ThrowIfCancellationRequested();
            var (stored, at) = (MemoryMarshal.Cast<byte, Stored>(pieces.Read(0, group).AsSpan()).ToArray(), 0);
            foreach (var sounding in batch)
            {
                var (own, transmitter) = (stored[at..(at += sounding.Readings.Length)], TransmitterOf(sounding));
                var results = Array.ConvertAll(own, entry => entry.Result);
                var advice = new PlaneWaveAdvice(sounding, results, transmitter, test, galvanicTolerance);
                stations.Add(new(sounding, transmitter, results, Array.ConvertAll(own, entry => entry.RhoWithSource), advice));
            }
        }

        AnalyzeTables.Write(stations, scalar, files);
        var models = stations.SelectMany(station => station.Advice.ByFrequency).CountBy(point => PlaneWaveAdvice.Words(point.Advice).Model);
        return new AnalyzeOutcome(stations, test.Misalignment)
        {
            Warnings = Warnings,
            Flagged = !data.Unreadable.IsEmpty,
            Summary = new()
            {
                ["soundings"] = stations.Count,
                ["scalarSoundings"] = scalar.Count,
                ["misalignment"] = test.Misalignment,
                ["utmZone"] = data.Zone?.ToString(),
                ["frequenciesAllowing"] = new JsonObject(models.Select(model => KeyValuePair.Create(model.Key, (JsonNode?)model.Value))),
                ["notes"] = new JsonArray([.. data.Notes.Select(note => JsonValue.Create(note))]),
            },
        };
    }

    private Source? TransmitterOf(VectorSounding sounding) => sounding.Source is { } name ? transmitters.GetValueOrDefault(name) : null;

    private ApparentResistivity? SourceAware(VectorSounding sounding)
    {
        if (sounding is not { IsTensor: false, Station: { X: { } x, Y: { } y } } || TransmitterOf(sounding) is not { } source)
        {
            return null;
        }

        var receiver = new Receiver(sounding.Station.Name, x, y);
        return HalfSpace.Covers(source, receiver) && HalfSpace.Distance(source, receiver.Location.OnFlatEarth) > 1e-3
            ? new(source, receiver, field =>
                PolarizationEllipse.Of(field.E.X, field.E.Y).Major / PolarizationEllipse.Of(field.H.X, field.H.Y).Major)
            : null;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Stored(Orthogonality Result, double RhoWithSource);
}
