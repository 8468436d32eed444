using EmCluster.Gds;
using EmCluster.Jobs.Readers;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>Where averaging functions are aimed, and the trade-off angle in degrees at which they are written out.</summary>
internal sealed record ResolutionRequest(IReadOnlyList<(double X, double Z)> Points, double Angle);

/// <summary>Reads and checks a <c>gds-currents</c> job.</summary>
internal sealed class CurrentsKind : JobKind
{
    private const int MostPoints = 16;

    public override string Name => "gds-currents";

    public override IReadOnlyList<string> Keys { get; } =
    [
        "data", "periods", "strike", "skipStations", "region", "norm", "depthWeight", "referenceX", "separate", "errorFloor", "resolution",
    ];

    public override Job Read(JobNode root)
    {
        var options = new ImagingOptions
        {
            Norm = root.Optional("norm")?.Choice(("l1", CurrentNorm.L1), ("l2", CurrentNorm.L2), ("l1-boxes", CurrentNorm.L1Boxes))
                ?? CurrentNorm.L1,
            DepthWeight = root.Optional("depthWeight")?.Number(0, 10) ?? 1,
        };
        var data = new ProfileSets(root);

        // All the periods of a profile share the region of its longest spread of stations.
        var regions = data.Sets.GroupBy(set => set.Name, set => set.Profile).ToDictionary(
            profiles => profiles.Key,
            profiles => ReadRegion(
                root.Optional("region"), CurrentRegion.Around(profiles.MaxBy(one => (one.Length, one.Stations.Length))!)));
        return new CurrentsJob(data, options, regions, ReadResolution(root.Optional("resolution"), regions.Values))
        {
            Separates = root.Optional("separate") is { } separate && separate.Boolean() && CanSeparate(separate, data),
        };
    }

    private static CurrentRegion ReadRegion(JobNode? node, CurrentRegion usual)
    {
        node?.AllowKeys("x", "z", "cells");
        var (left, right) = node?.Optional("x") is { } x ? Interval(x, Bounds.Coordinate) : (usual.FromX, usual.ToX);
        var (top, bottom) = node?.Optional("z") is { } z ? Interval(z, Bounds.Coordinate with { Least = 0 }) : (usual.Top, usual.Bottom);
        var cells = node?.Optional("cells")?.Items(2, 2).Select(count => count.Integer(1, CurrentRegion.MostCells)).ToList()
            ?? [usual.Columns, usual.Rows];
        return cells[0] * cells[1] <= CurrentRegion.MostCells ? new(left, right, top, bottom, cells[0], cells[1])
            : throw node!.Fault($"it has {cells[0] * cells[1]:n0} cells", $"The limit is {CurrentRegion.MostCells:n0}");
    }

    private static (double From, double To) Interval(JobNode node, Bounds bounds) =>
        node.Items(2, 2).Select(bounds.Of).ToList() is [var from, var to] && to - from >= 1e-3 ? (from, to)
        : throw node.Fault("it does not run from a lesser value to a greater", "Write it as [0, 80000]");

    private static ResolutionRequest ReadResolution(JobNode? node, IEnumerable<CurrentRegion> regions)
    {
        node?.AllowKeys("points", "angle");
        var points = node?.Required("points", "[[40000, 10000]]").Items(1, MostPoints).Select(point =>
        {
            var (x, z) = (point.Items(2, 2)[0].Number(), point.Items(2, 2)[1].Number());
            return regions.FirstOrDefault(r => x < r.FromX || x > r.ToX || z < r.Top || z > r.Bottom) is not { } region ? (x, z)
                : throw point.Fault(
                    "it lies outside the region",
                    $"Give an x from {region.FromX:0} to {region.ToX:0} and a z from {region.Top:0} to {region.Bottom:0}");
        });
        return new([.. points ?? []], node?.Optional("angle")?.Number(0, 90, "degrees") ?? 1);
    }

    private static bool CanSeparate(JobNode node, ProfileSets data)
    {
        if (data.Kind != DataKind.Fields || data.Sets[0].Profile.ReferenceX is not null)
        {
            throw node.Fault("only fields can be separated, not ratios or differences from a normal field", "Remove it");
        }

        return data.Sets.Find(set => !ProfileSeparation.IsPossible(set.Profile)) is not { } sparse ? true : throw node.Fault(
            $"{sparse.Label} does not have Bx and Bz at {ProfileCurve.LeastPlaces} places each", "Remove it, or leave that profile out");
    }
}
