using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>With displacement currents, the rectangle outside which coordinates turn complex to absorb outgoing waves.</summary>
internal sealed record Core(double Left, double Right, double Top, double Bottom)
{
    public bool HoldsAcross(Cell cell) => cell.MiddleX > Left && cell.MiddleX < Right;

    public bool HoldsDown(Cell cell) => cell.MiddleZ > Top && cell.MiddleZ < Bottom;

    public bool Holds(Cell cell) => HoldsAcross(cell) && HoldsDown(cell);
}

/// <summary>Chooses a mesh from the survey, the structure and the skin depths.</summary>
internal sealed class MeshDesign
{
    /// <summary>Waves are absorbed from about this many sizes of the survey beyond it and the structure.</summary>
    private const double CoreSizes = 2;

    private readonly Domain domain;
    private readonly Section section;
    private readonly Resolution resolution;
    private readonly Slabs slabs;
    private readonly SkinRule[] skins;
    private readonly Feature[] features;

    private MeshDesign(Domain domain)
    {
        this.domain = domain;
        section = domain.Section;
        resolution = domain.Resolution;
        slabs = new(section, domain.Sides);
        double[] extremes = [.. new[] { domain.Frequencies.Min(), domain.Frequencies.Max() }.Distinct()];
        var fillings = extremes.Select(section.MediaAt).Concat(domain.Layout.QuietEarth is null ? [] : extremes.Select(domain.QuietMedia));
        skins = [.. fillings.Select(media => new SkinRule(domain, slabs, media))];

        // The lowest frequency sees the most.
        var (seen, attenuation) = (skins[0].Media, skins[0].Attenuation);
        var smooth = new SmoothRelief(domain, slabs, seen, attenuation).Features();
        features = [.. smooth, .. new Corners(domain, slabs, seen, attenuation).Features()];
    }

    /// <summary>The mesh; null if it would have more cells than are allowed.</summary>
    public static Mesh? For(Domain domain, int mostCells) => new MeshDesign(domain).Build(mostCells);

    private Mesh? Build(int mostCells)
    {
        Seed[] seeds =
            [.. features.Select(SeedAt), .. domain.Layout.Sites.SelectMany(SeedsAt), .. skins.SelectMany(skin => skin.FaceSeeds())];
        var (highest, lowest) = DepthsOfInterest();
        var core = section.Earth.DisplacementCurrents ? CoreAround(highest, lowest) : null;
        var top = Math.Min(highest - domain.Padding, 2 * (core?.Top ?? 0) - highest);
        var bottom = lowest + Math.Max(Penetration(), 100 * section.Sliver);

        var contents = new Contents(slabs.Boundaries, slabs.Faces, seeds);
        var edges = slabs.Edges;
        if (core is not null)
        {
            double[] walls = [.. new[] { core.Left, core.Right }.Where(x => x > domain.Sides.From && x < domain.Sides.To)];
            var floors = new[] { core.Top, core.Bottom }.Where(z => z < lowest + 0.9 * (bottom - lowest));
            core = floors.Count() == 2 ? core : core with { Bottom = bottom };
            edges = [.. edges.Union(walls).Order()];
            contents = new(
                [.. slabs.Boundaries, .. floors.Select(z => new Boundary(new(0, z, 0), domain.Sides.From, domain.Sides.To))],
                [.. slabs.Faces, .. walls.Select(x => new Face(x, top, bottom, Section.Air, Section.Air))],
                seeds);
        }

        var (left, right) = domain.Sides;
        Vertex[] corners = [new(left, top, null), new(right, top, null), new(left, bottom, null), new(right, bottom, null)];
        var whole = new Cell(new(left), new(right), new(new(0, top, 0), false), new(new(0, bottom, 0), false), corners);
        var refinement = new Refinement(domain, slabs, skins, new(edges, seeds), core);
        return refinement.Run(whole, contents, mostCells) ? new(section, slabs, whole, core) : null;
    }

    /// <summary>The least and the greatest z of the survey and the boundaries.</summary>
    private (double Highest, double Lowest) DepthsOfInterest()
    {
        var ground = section.Ground.Range(domain.Sides.From, domain.Sides.To);
        var all = slabs.Boundaries.Select(boundary => boundary.Curve.Range(boundary.From, boundary.To).Most)
            .Concat(domain.Layout.Sites.Select(site => section.Place(site.At).Z))
            .Concat([ground.Least, ground.Most])
            .ToList();
        return (all.Min(), all.Max());
    }

    /// <summary>How far the mesh goes below all that. What comes back from its bottom has gone the distance twice.</summary>
    private double Penetration()
    {
        // A coil over hills is corrected by its field in a vacuum, which nothing damps.
        if (domain.Layout.HasCoils && section.Earth.HasTopography)
        {
            return domain.Padding;
        }

        var skinDepth = skins.Max(skin => slabs.Stacks.Max(stack => skin.Media[stack[^1].Region].SkinDepth));
        return Math.Min(domain.Padding, (0.6 * resolution.Decay + skins[0].Attenuation.Longest / 2) * skinDepth);
    }

    /// <summary>
    /// Structure must not lie where coordinates are complex. The margin varies with the digits, so the estimate covers it.
    /// </summary>
    private Core CoreAround(double highest, double lowest)
    {
        var margin = CoreSizes * domain.Size * resolution.Digits / 4;
        return new(
            features.Select(feature => feature.X - feature.Length).Where(double.IsFinite).Append(domain.Survey.From).Min() - margin,
            features.Select(feature => feature.X + feature.Length).Where(double.IsFinite).Append(domain.Survey.To).Max() + margin,
            highest - margin,
            lowest + margin);
    }

    private Seed SeedAt(Feature feature) =>
        new(feature.X, feature.Z, feature.Size, feature.Size, feature.Length == 0 ? resolution.CornerGrowth : resolution.Growth)
        {
            IsCorner = feature.IsCorner,
        };

    private Seed[] SeedsAt(Site site)
    {
        var at = section.Place(site.At);

        // The potential at an electrode converges faster than its gradient at a point, and the H beside a wire is smoother than E.
        var readsGradient = site is { IsReceiver: true, Length: 0 };
        var size = Math.Min(resolution.PerDetail * DetailAt(site, at) * (readsGradient ? 1 : 2.5), domain.Size);
        var width = Math.Min(size, resolution.PerOffset * site.Offset.Across);
        var height = Math.Min(size, resolution.PerOffset * site.Offset.Down);
        var isInline = Math.Min(site.Offset.Across, site.Offset.Down) < site.Offset.Distance / 2;
        var seed = new Seed(at.X, at.Z, width, height, isInline || readsGradient ? resolution.SiteGrowth : resolution.Growth) { IsSite = true };

        // Elements grow from a seed, so the one that holds a lone receiver would be nearly twice as wide as is wanted.
        var beside = new Seed(at.X, at.Z, size, double.PositiveInfinity, resolution.Growth);
        return site.IsReceiver ? [seed, beside with { X = at.X - size }, beside with { X = at.X + size }] : [seed];
    }

    /// <summary>
    /// The length on which the structure makes the field change at a site; a wire averages what is much shorter than itself.
    /// </summary>
    private double DetailAt(Site site, Point at)
    {
        var detail = double.PositiveInfinity;
        foreach (var feature in site.ReadsDetail ? features : [])
        {
            var (across, down) = (feature.X - at.X, feature.Z - at.Z);
            var length = feature.Length + Math.Max(site.Length / 2, Math.Sqrt(across * across + down * down));
            detail = length > 10 * section.Sliver ? Math.Min(detail, length * feature.Weakness) : detail;
        }

        return detail;
    }
}
