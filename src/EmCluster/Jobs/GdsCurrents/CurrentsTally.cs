using System.Text.Json.Nodes;
using EmCluster.Gds;
using MathNet.Numerics.Statistics;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>The gist of one set's result.</summary>
internal sealed record SetBrief(
    ProfileSet Set, ImageStatus Status, double Rms, bool IsAtEdge, bool HasPeak, IReadOnlyList<LineCurrent> Lines)
{
    /// <summary>The best-placed line. The largest is often a deep one that stands in for a regional field.</summary>
    public LineCurrent? Line =>
        Lines.Where(line => line.ZError > 0).Cast<LineCurrent?>().MinBy(line => double.Hypot(line!.Value.XError, line.Value.ZError));
}

/// <summary>A finished inversion: the gist of every set, and a few in full for the report.</summary>
internal sealed record CurrentsOutcome(
    DataKind Kind, ImagingOptions Options, IReadOnlyList<SetBrief> Briefs, IReadOnlyList<SetResult> Shown)
    : JobOutcome;

/// <summary>Keeps the gist of results as they are written, and says what is doubtful in them.</summary>
internal sealed class CurrentsTally(int sets)
{
    private const int MostShown = 6;
    private const double EdgeShare = 0.1;

    private readonly HashSet<int> picks =
        [.. Enumerable.Range(0, MostShown).Select(k => (int)Math.Round(k * (sets - 1.0) / (MostShown - 1)))];

    public List<SetBrief> Briefs { get; } = new(sets);

    public List<SetResult> Shown { get; } = [];

    public void Add(SetResult result)
    {
        if (picks.Contains(Briefs.Count))
        {
            Shown.Add(result);
        }

        var image = result.Image;
        Briefs.Add(new(result.Set, image.Status, image.Rms, image.EdgeShare > EdgeShare, !image.Peaks.IsEmpty, image.Lines));
    }

    public int Count(ImageStatus status) => Briefs.Count(brief => brief.Status == status);

    public JsonObject Summary() => new()
    {
        ["sets"] = Briefs.Count,
        ["fitted"] = Count(ImageStatus.Fitted),
        ["loose"] = Count(ImageStatus.Loose),
        ["unfitted"] = Count(ImageStatus.Unfitted),
        ["medianRms"] = Briefs.Select(brief => brief.Rms).Median() is var rms && double.IsFinite(rms) ? Math.Round(rms, 3) : null,
    };

    public IEnumerable<string> Warnings()
    {
        if (Named(brief => brief.Status == ImageStatus.Unfitted) is { } unfitted)
        {
            yield return $"The data cannot be fitted for {unfitted}, so those models are not to be believed. Currents may be more than 90° "
                + "apart in phase or outside the region, the earth not two-dimensional, or the errors understated.";
        }

        if (Named(brief => brief.Status == ImageStatus.Loose) is { } loose)
        {
            yield return $"The misfit allowed was raised above what the errors imply for {loose}, since even the best fit left too little "
                + "slack. If the errors are understated, the currents come out too shallow.";
        }

        if (Named(brief => brief.IsAtEdge) is { } edge)
        {
            yield return $"Over {100 * EdgeShare:0} % of the current is in side or bottom cells for {edge}. It may truly lie outside "
                + "the region.";
        }

        if (Named(brief => !brief.HasPeak && brief.Status != ImageStatus.Unfitted) is { } quiet)
        {
            yield return $"No concentration of current stands above the errors for {quiet}.";
        }
    }

    private string? Named(Predicate<SetBrief> test) =>
        Briefs.FindAll(test) is { Count: > 0 } found
            ? ProfileSet.List(found.ConvertAll(brief => $"{brief.Set.Label} (rms {brief.Rms:0.0#})"))
            : null;
}
