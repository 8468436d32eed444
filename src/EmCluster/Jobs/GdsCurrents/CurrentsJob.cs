using EmCluster.Gds;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>A <c>gds-currents</c> job: an item for each batch of profiles and periods, which share a kernel where they can.</summary>
internal sealed class CurrentsJob : Job
{
    /// <summary>In data² × cells: about fifty sets of 21 stations over 32 × 32 cells.</summary>
    private const double WorkPerItem = 9e7;
    private const int MostCellsPerItem = 1 << 17;

    private readonly ProfileSets data;
    private readonly ImagingOptions options;
    private readonly Dictionary<string, CurrentRegion> regions;
    private readonly ResolutionRequest resolution;
    private readonly ProfileSet[][] batches;

    public CurrentsJob(ProfileSets data, ImagingOptions options, Dictionary<string, CurrentRegion> regions, ResolutionRequest resolution)
    {
        (this.data, this.options, this.regions, this.resolution) = (data, options, regions, resolution);
        var cells = regions.Values.Max(region => region.Cells) * (1.0 + resolution.Points.Count);
        var work = cells * Math.Pow(2 * data.Sets.Max(set => set.Profile.Stations.Length), 2) * (data.Kind == DataKind.Tippers ? 50 : 1);
        batches = [.. data.Sets.Chunk((int)Math.Clamp(Math.Min(WorkPerItem / work, MostCellsPerItem / cells), 1, 256))];
    }

    /// <summary>Whether only the internal part of the field is inverted.</summary>
    public required bool Separates { get; init; }

    public override IReadOnlyList<string> Description =>
    [
        $"data: {data.Kind.ToString().ToLowerInvariant()}, profiles {regions.Count:n0}, sets of a profile and a period "
            + $"{data.Sets.Count:n0}",
        .. data.Sets.DistinctBy(set => set.Name).Take(3).Select(set => Describe(set, regions[set.Name])),
        $"model: {options.Norm}, depth weight {options.DepthWeight:g3}, in {batches.Length:n0} items",
    ];

    public override IReadOnlyList<string> Warnings => [.. data.Misses, .. data.Warnings, .. Cautions()];

    public override Round FirstRound() => Round.OfItems(batches.Length);

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel) => Packing.Pack(writer =>
    {
        Dictionary<CurrentRegion, CurrentImager> imagers = [];
        foreach (var set in batches[group])
        {
            cancel.ThrowIfCancellationRequested();
            var region = regions[set.Name];
            if (!imagers.TryGetValue(region, out var imager))
            {
                imagers = new() { [region] = imager = new(options with { Region = region }) };
            }

            SetResult.Compute(set, imager, Separates, resolution).Pack(writer);
        }
    });

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        var tally = new CurrentsTally(data.Sets.Count);
        using (var tables = new CurrentsTables(files, Separates, resolution.Points.Count > 0))
        {
            foreach (var (group, batch) in batches.Index())
            {
                cancel.ThrowIfCancellationRequested();
                foreach (var result in Packing.Unpack(pieces.Read(0, group), reader =>
                    Array.ConvertAll(batch, set => SetResult.Unpack(reader, set, regions[set.Name], resolution))))
                {
                    tables.Write(result);
                    tally.Add(result);
                }
            }
        }

        var summary = tally.Summary();
        (summary["norm"], summary["depthWeight"], summary["utmZone"]) = ($"{options.Norm}", options.DepthWeight, data.Zone?.ToString());
        return new CurrentsOutcome(data.Kind, options, tally.Briefs, tally.Shown)
        {
            Warnings = [.. tally.Warnings(), .. Warnings],
            Flagged = tally.Count(ImageStatus.Unfitted) + data.Misses.Count > 0,
            Summary = summary,
        };
    }

    private static string Describe(ProfileSet set, CurrentRegion region) =>
        $"profile {set.Name}: stations {set.Profile.Stations.Length}, {(set.Frame is { } frame ? $"strike {frame.Strike:0.#}°, " : "")}"
        + $"{region.Columns} × {region.Rows} cells over x {region.FromX:0} to {region.ToX:0} m and z {region.Top:0} to {region.Bottom:0} m";

    private IEnumerable<string> Cautions()
    {
        if (Separates)
        {
            yield return ProfileSeparation.Caution;
        }

        if (options.Norm == CurrentNorm.L2)
        {
            yield return "The L2 model finds where currents are along the profile. Its depths follow the depth weight, not the data.";
        }
        else if (options.DepthWeight is < 0.5 or >= 4)
        {
            yield return "A depth weight under 0.5 leaves currents too shallow, and one of 4 or more merges currents that lie one above "
                + "another.";
        }
    }
}
