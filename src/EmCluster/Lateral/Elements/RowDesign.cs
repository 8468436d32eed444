using EmCluster.Earth;

namespace EmCluster.Lateral.Elements;

/// <summary>Chooses the rows of a mesh: those of the air, of each gap between horizons, and of the basement.</summary>
internal sealed class RowDesign
{
    /// <summary>Rows within this share of a gap's least thickness from a horizon move with it and keep their shape.</summary>
    public const double RigidShare = 0.4;

    private readonly Domain domain;
    private readonly (double X, double[] Horizons)[] samples;
    private readonly (Seed Seed, double[] Horizons)[] seeds;
    private readonly double[] flat;
    private readonly Medium[][] media;
    private readonly double[] attenuations;
    private readonly double growth;

    public RowDesign(Domain domain, Seed[] seeds, double[] columns)
    {
        var section = domain.Section;
        (this.domain, flat, growth) = (domain, section.Horizons(0, factor: 0), domain.Resolution.Growth);
        samples =
        [
            .. columns.Zip(columns.Skip(1))
                .SelectMany(column => Enumerable.Range(0, 4).Select(i => double.Lerp(column.First, column.Second, i / 4.0)))
                .Select(x => (x, section.Horizons(x))),
        ];
        seeds = Array.FindAll(seeds, seed => double.IsFinite(seed.Height));
        this.seeds =
            [.. seeds.Select(seed => (seed, section.Horizons(seed.X))), .. seeds.Where(seed => seed.IsFixed).Select(seed => (seed, flat))];
        media = [.. flat.Select((_, gap) => MediaIn(gap).ToArray())];
        attenuations = [.. flat.Select((_, horizon) => samples.Min(sample => domain.Attenuation(sample.X, sample.Horizons[horizon])))];

        var (air, basement) = (Outwards(0, -1), Outwards(flat.Length - 1, 1));
        Lines = [.. air.Lines.Skip(1).Reverse(), .. Enumerable.Range(0, flat.Length - 1).SelectMany(Between), .. basement.Lines];
        GroundRow = air.Lines.Length - 1;
        Core = (air.Outer, Lines.Length - 1 - basement.Outer);
    }

    public RowLine[] Lines { get; }

    public int GroundRow { get; }

    public (int Top, int Bottom) Core { get; }

    /// <summary>The lines from the first or the last horizon to the edge of the mesh, and how many lie beyond the core.</summary>
    private (RowLine[] Lines, int Outer) Outwards(int horizon, int direction)
    {
        var wanted = seeds.Select(entry => (entry.Seed, Away: direction * (entry.Seed.Z - entry.Horizons[horizon]))).ToList();
        var sizes = wanted.Select(entry =>
            entry.Away > 0 && direction > 0 ? Buried(entry.Seed, entry.Away, horizon) : Limit(entry.Seed, entry.Away));
        var (farthest, extent) = (Math.Max(0, wanted.Max(entry => entry.Away)), domain.Padding);
        if (direction > 0)
        {
            sizes = sizes.Append(new(0, SkinSize(horizon, horizon), growth));
            var isFaded = !(domain.Layout.HasCoils && domain.Layout.Earth.HasTopography);
            extent = isFaded ? Math.Min(extent, 0.6 * domain.Resolution.Decay * media[horizon].Max(medium => medium.SkinDepth)) : extent;
        }

        // Relief fades out of the rows over a few times its height, and must not move the edge of the mesh.
        var fade = 3 * samples.Max(sample => Math.Abs(sample.Horizons[horizon] - flat[horizon])) + domain.Section.Sliver;
        extent = Math.Max(extent + farthest, fade);
        double[] distances = [.. new Grading(sizes).Divide(0, extent), extent];
        fade = direction > 0 ? extent : fade;
        RowLine Line(double distance)
        {
            var share = Math.Max(0, 1 - distance / fade);
            return new(direction < 0 ? -1 : horizon, share, (1 - share) * flat[horizon] + direction * distance);
        }

        return ([.. distances.Select(Line)], Math.Max(0, distances.Count(d => d > farthest + MeshDesign.CoreSizes * domain.Size) - 1));
    }

    /// <summary>The lines of a gap from its top on, spaced for its greatest thickness. Its middle takes up the changes.</summary>
    private IEnumerable<RowLine> Between(int gap)
    {
        var thicknesses = samples.Select(sample => sample.Horizons).Append(flat).Select(z => z[gap + 1] - z[gap]).ToList();
        var (thickest, rigid) = (thicknesses.Max(), RigidShare * thicknesses.Min());
        List<SizeLimit> sizes = [new(0, SkinSize(gap, gap), growth), new(thickest, 2 * SkinSize(gap, gap + 1), growth)];
        foreach (var (seed, z) in seeds)
        {
            var (above, below) = (seed.Z - z[gap], z[gap + 1] - seed.Z);
            sizes.AddRange(Limit(seed, -Math.Abs(above)), Limit(seed, thickest + Math.Abs(below)));
            if (above > 0 && below > 0)
            {
                var middle = rigid + (above - rigid) * (thickest - 2 * rigid) / (above + below - 2 * rigid);
                sizes.Add(Buried(seed, above < rigid ? above : below < rigid ? thickest - below : middle, gap));
            }
        }

        return new Grading(sizes).Divide(0, thickest).Select(depth =>
        {
            var share = Math.Clamp((depth - rigid) / (thickest - 2 * rigid), 0, 1);
            return new RowLine(gap, share, depth - share * thickest, Squeeze: 2.2 * rigid);
        });
    }

    private static SizeLimit Limit(Seed seed, double position) => new(position, seed.Height, seed.Growth);

    private SizeLimit Buried(Seed seed, double position, int gap) =>
        Limit(seed.IsFixed ? seed with { Height = Math.Min(seed.Height, SkinSize(gap, 0)) } : seed, position);

    /// <summary>The thickness of a gap's rows beside a horizon, for the field that gets that far.</summary>
    private double SkinSize(int gap, int horizon)
    {
        var shortest = media[gap].Min(medium => Math.Sqrt(2) / medium.Gamma.Magnitude);
        return domain.Resolution.PerSkinDepth * shortest * domain.Relaxation(attenuations[horizon]);
    }

    private IEnumerable<Medium> MediaIn(int gap)
    {
        double Middle(double[] z) => gap + 1 < z.Length ? (z[gap] + z[gap + 1]) / 2 : z[gap] + domain.Section.Sliver;
        return samples.Select(sample => domain.Section.MediumAt(sample.X, Middle(sample.Horizons)))
            .Append(domain.Section.MediumAt(0, Middle(flat), factor: 0))
            .Distinct()
            .Select(number => domain.Media[number]);
    }
}
