using EmCluster.Earth;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>The limits that skin depths put on elements, for one filling of the regions at one frequency.</summary>
internal sealed class SkinRule
{
    /// <summary>A reading whose best path loses more e-folds than this has come through the ground.</summary>
    private const double ThroughGround = 2;

    private readonly Domain domain;
    private readonly Slabs slabs;
    private readonly Resolution resolution;
    private readonly double[] buriedSites;

    public SkinRule(Domain domain, Slabs slabs, Medium[] media)
    {
        this.domain = domain;
        this.slabs = slabs;
        resolution = domain.Resolution;
        Media = media;
        Attenuation = new(domain, slabs, media);
        var inGround = domain.Layout.Sites.Where(site => !domain.Section.IsInAir(site.At));
        buriedSites = [.. inGround.Select(site => site.At.Z).OfType<double>().Distinct()];
    }

    public Medium[] Media { get; }

    public Attenuation Attenuation { get; }

    /// <summary>The field enters a conductor through its upright faces too; the weaker the contrast, the less.</summary>
    public IEnumerable<Seed> FaceSeeds() =>
        from face in slabs.Faces
        let contrast = Corners.Contrast(Media[face.Left].Eta.Magnitude, Media[face.Right].Eta.Magnitude)
        let excess = Attenuation.Excess(face.X, face.X, face.Top, face.Bottom) - 2 * Math.Log(contrast)
        let width = Math.Min(SizeAt(face.Left, excess, face.X, face.X), SizeAt(face.Right, excess, face.X, face.X))
        where width < domain.Padding
        select new Seed(face.X, face.Top, width, double.PositiveInfinity, resolution.Growth) { Bottom = face.Bottom };

    /// <summary>The length on which a field changes in a region, be it by decay or as a wave.</summary>
    public double LengthIn(int region) => Math.Sqrt(2) / Media[region].Gamma.Magnitude;

    /// <summary>Adds the limits for a cell that lies in one region.</summary>
    public void Limit(Cell cell, Needs needs)
    {
        if (cell.IsAir)
        {
            LimitWaves(cell, needs);
            return;
        }

        var x = cell.MiddleX;
        var stack = slabs.StackAt(x);
        var stratum = Math.Max(0, Slabs.StratumAt(stack, x, cell.MiddleZ));
        var region = stack[stratum].Region;

        // The field is smooth but for a skin under each boundary and beside each buried source and receiver.
        var top = stack[stratum].Top;
        var gapAbove = Math.Max(0, cell.Top.Curve.Z(x) - top.Z(x));
        needs.Down.Add(new(-gapAbove, SizeAlong(top, region, cell), resolution.Growth));
        if (stratum + 1 < stack.Length)
        {
            var bottom = stack[stratum + 1].Top;
            var gapBelow = Math.Max(0, bottom.Z(x) - cell.Bottom.Curve.Z(x));
            needs.Down.Add(new(cell.Height + gapBelow, 2 * SizeAlong(bottom, region, cell), resolution.Growth));
        }

        foreach (var z in buriedSites)
        {
            var excess = Attenuation.Excess(cell.Left.X, cell.Right.X, z, z);
            needs.Down.Add(new(cell.PositionOf(x, z), SizeAt(region, excess, cell.Left.X, cell.Right.X), resolution.Growth));
        }

        if (Attenuation.Longest > ThroughGround)
        {
            LimitPath(cell, region, needs);
        }
    }

    private double SizeAlong(Curve curve, int region, Cell cell) =>
        SizeAt(region, Attenuation.Excess(cell.Left.X, cell.Right.X, curve), cell.Left.X, cell.Right.X);

    private double SizeAt(int region, double excess, double left, double right)
    {
        // Far to the side of the survey the ground matters less, however well it is lit.
        excess += Math.Log(Math.Max(1, domain.Outside(left, right) / domain.Size));
        return excess > resolution.Invisible
            ? double.PositiveInfinity
            : LengthIn(region) * (resolution.PerSkinDepth + resolution.PerSkinDepthAndLoss * excess);
    }

    /// <summary>
    /// A field that has come through many skin depths must be followed all the way. A large element damps it by only about its degree,
    /// so a way round by large elements must be kept long: they grow freely only once the excess passes the path's own attenuation.
    /// </summary>
    private void LimitPath(Cell cell, int region, Needs needs)
    {
        // Together these stop at three skin depths, where an element of the usual degree damps the most.
        const double GrowthPerLoss = 0.6;
        const double Plateau = 2.5;
        var excess = Attenuation.Excess(cell.Left.X, cell.Right.X, cell.Highest, cell.Lowest);
        var beyond = Math.Max(0, excess - Attenuation.Longest);
        if (beyond > resolution.Invisible)
        {
            return;
        }

        var skinDepths = resolution.PerSkinDepthOnPath * (1 + GrowthPerLoss * (Math.Min(excess, Plateau) + beyond));
        needs.Down.Add(new(0, skinDepths * LengthIn(region), Growth: 0));
        if (!domain.Layout.IsEndless && domain.Outside(cell.Left.X, cell.Right.X) < domain.Size)
        {
            // Along the path the field falls at about its mean rate, even in a better conductor beside it.
            var decayLength = Math.Max(LengthIn(region), domain.Size / (2 * Attenuation.Longest));
            needs.Across.Add(new(0, skinDepths * decayLength, Growth: 0));
        }
    }

    /// <summary>Waves in the air are followed as far as the absorbing layers, unless that would take too many elements.</summary>
    private void LimitWaves(Cell cell, Needs needs)
    {
        if (cell.IsInCore)
        {
            var size = resolution.Shrink * Math.Max(LengthIn(Section.Air), domain.Size / 10);
            needs.Down.Add(new(0, size, Growth: 0));
            needs.Across.Add(new(0, domain.Layout.IsEndless ? double.PositiveInfinity : size, Growth: 0));
        }
    }
}
