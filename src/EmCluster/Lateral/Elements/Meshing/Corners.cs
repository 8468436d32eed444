using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>Finds the places at which boundaries bend or meet, and how small the elements there must be.</summary>
internal sealed class Corners(Domain domain, Slabs slabs, Medium[] media, Attenuation attenuation)
{
    /// <summary>
    /// A degree gains only a factor of two or three at a corner, so the estimate, which counts on ten, would miss what is left there.
    /// Corners are therefore allowed only this share of the error.
    /// </summary>
    private const double Caution = 30;

    /// <summary>An electrode's error grows with the element only as its λth power, and shows in the estimate, so it needs less.</summary>
    private const double ElectrodeRelief = 4;

    private readonly Section section = domain.Section;
    private readonly Resolution resolution = domain.Resolution;

    private readonly (Point At, double Length)[] sites =
        [.. domain.Layout.Sites.Where(site => site.ReadsDetail).Select(site => (domain.Section.Place(site.At), site.Length))];

    public IEnumerable<Feature> Features()
    {
        var junctions = (section.IsSeries ? KinksOfSeries() : Junctions()).Where(junction => junction.Singularity.Strength > 1e-3).ToList();
        junctions.Sort((a, b) => (a.X, a.Z).CompareTo((b.X, b.Z)));
        return junctions.Select((junction, i) => FeatureAt(junction, Spacing(junctions, i)))
            .Where(feature => double.IsFinite(feature.Size));
    }

    /// <summary>0 for equal values, tending to 1 as their ratio grows.</summary>
    public static double Contrast(double first, double second) => first == second ? 0 : Math.Abs(first - second) / (first + second);

    /// <summary>On the flat earth a kink's terms are logarithmic, so their exponent is taken as a little under 1.</summary>
    private IEnumerable<Junction> KinksOfSeries() =>
        from number in Enumerable.Range(0, section.Reliefs.Length)
        let relief = section.Reliefs[number]
        from x in relief.Kinks
        where x > domain.Sides.From && x < domain.Sides.To
        let bend = Math.Abs(relief.SlopeAt(x) - relief.SlopeAt(Math.BitDecrement(x)))
        select new Junction(x, section.Earth.Depths[number], new(0.8, Math.Min(bend / Math.PI, 0.5)), IsKink: true);

    private IEnumerable<Junction> Junctions()
    {
        for (var edge = 1; edge < slabs.Stacks.Length; edge++)
        {
            foreach (var z in slabs.JunctionsAt(edge))
            {
                var wedges = WedgesAt(edge, z);
                if (wedges.Count > 2 || (wedges.Count == 2 && Math.Abs(wedges[0].Angle - Math.PI) > 1e-9))
                {
                    yield return new(slabs.Edges[edge], z, SingularityOf(wedges), IsKink: wedges.Count == 2);
                }
            }
        }
    }

    /// <summary>The regions round a place on an edge: down its right side, and up its left.</summary>
    private List<(double Angle, int Region)> WedgesAt(int edge, double z)
    {
        var x = slabs.Edges[edge];
        var wedges = new List<(double Angle, int Region)>();
        var right = Fan(slabs.Stacks[edge], x, z, side: 1);
        var left = Fan(slabs.Stacks[edge - 1], x, z, side: -1);
        foreach (var (angle, region) in right.Concat(left.Reverse()))
        {
            if (wedges.Count > 0 && wedges[^1].Region == region)
            {
                wedges[^1] = (wedges[^1].Angle + angle, region);
            }
            else
            {
                wedges.Add((angle, region));
            }
        }

        if (wedges.Count > 1 && wedges[0].Region == wedges[^1].Region)
        {
            wedges[0] = (wedges[0].Angle + wedges[^1].Angle, wedges[0].Region);
            wedges.RemoveAt(wedges.Count - 1);
        }

        return wedges;
    }

    /// <summary>The wedges on one side of a place, from straight up to straight down.</summary>
    private IEnumerable<(double Angle, int Region)> Fan(Stratum[] stack, double x, double z, int side)
    {
        var near = 4 * section.Sliver;
        var stratum = Slabs.StratumAt(stack, x, z - near);
        var region = stratum < 0 ? Section.Air : stack[stratum].Region;
        var dip = -Math.PI / 2;
        for (stratum++; stratum < stack.Length && stack[stratum].Top.Z(x) <= z + near; stratum++)
        {
            var next = Math.Max(dip, Math.Atan(side * stack[stratum].Top.Slope(x + side * section.Sliver)));
            yield return (next - dip, region);
            dip = next;
            region = stack[stratum].Region;
        }

        yield return (Math.PI / 2 - dip, region);
    }

    private Singularity SingularityOf(List<(double Angle, int Region)> wedges)
    {
        Singularity Of(Func<Medium, double> coefficient) =>
            wedges.TrueForAll(wedge => coefficient(media[wedge.Region]) == coefficient(media[wedges[0].Region]))
                ? Singularity.None
                : Singularity.Of(wedges.ConvertAll(wedge => new Wedge(wedge.Angle, coefficient(media[wedge.Region]))));
        var isAnisotropic = wedges.Exists(wedge => media[wedge.Region].Eta != media[wedge.Region].EtaVertical);
        Singularity[] kinds =
        [
            Of(medium => medium.Eta.Magnitude),
            isAnisotropic ? Of(medium => medium.EtaVertical.Magnitude) : Singularity.None,
            Of(medium => medium.Zeta.Magnitude),
        ];
        var worst = kinds.MaxBy(kind => kind.Strength);

        // An upright contact under level ground has λ = 1, but induction still bends the field there.
        var conductivities = wedges.Where(wedge => wedge.Region != Section.Air).Select(wedge => media[wedge.Region].Eta.Magnitude).ToList();
        var isContact = wedges.Count > 2 && wedges.Count > conductivities.Count;
        var least = isContact ? 0.1 * Contrast(conductivities.Min(), conductivities.Max()) : 0;
        return worst with { Strength = Math.Max(worst.Strength, least) };
    }

    /// <summary>The distance to the nearest other junction.</summary>
    private double Spacing(List<Junction> junctions, int number)
    {
        var own = junctions[number];
        var spacing = domain.Size;
        foreach (var step in new[] { -1, 1 })
        {
            for (var i = number + step; i >= 0 && i < junctions.Count && Math.Abs(junctions[i].X - own.X) < spacing; i += step)
            {
                spacing = Math.Min(spacing, double.Hypot(junctions[i].X - own.X, junctions[i].Z - own.Z));
            }
        }

        return Math.Max(spacing, 10 * section.Sliver);
    }

    private Feature FeatureAt(Junction junction, double spacing)
    {
        var excess = attenuation.Excess(junction.X, junction.X, junction.Z, junction.Z);
        if (excess > resolution.Invisible)
        {
            return new(junction.X, junction.Z, double.PositiveInfinity, 0);
        }

        // The attenuation is rough, so only a part of it is counted on.
        var allowed = resolution.Error * Math.Exp(0.7 * excess);
        var distances = Array.ConvertAll(sites, site => (site.At with { Y = 0 } - new Point(junction.X, 0, junction.Z)).Length);
        var distance = distances.Min();

        // Of sites that are alike, the nearest asks for the most.
        var size = sites.Zip(distances, (site, apart) => (site.Length, Apart: apart))
            .Where(site => site.Apart <= 2 * distance + spacing)
            .AggregateBy(site => site.Length, double.PositiveInfinity, (nearest, site) => Math.Min(nearest, site.Apart))
            .Min(nearest => SizeFor(junction.Singularity, spacing, nearest.Value, nearest.Key, allowed));

        // A slight kink far away may lie inside an element, whose outline then rounds it off.
        var angle = Math.PI * junction.Singularity.Strength;
        var unseen = Math.Min(distance * Math.Sqrt(allowed / angle), 0.2 * spacing / angle);
        if (junction.IsKink && unseen > 1.5 * spacing)
        {
            return new(junction.X, junction.Z, unseen, unseen);
        }

        var weakness = Math.Max(1, 1 / Math.Cbrt(angle)) * Math.Exp(excess / 10);
        var isCorner = junction.IsKink || size < 2 * spacing;
        return new(junction.X, junction.Z, Math.Max(size, 4 * section.Sliver), Length: 0, Weakness: weakness, IsCorner: isCorner);
    }

    /// <summary>
    /// Elements of size h and degree p miss the field within h/p² of a corner. The error of a reading is the energy that its source's
    /// field and its own share there, each the strength times (r/spacing)^λ of what it is a spacing away.
    /// </summary>
    private double SizeFor(Singularity singularity, double spacing, double distance, double length, double allowed)
    {
        var (exponent, strength) = singularity;
        allowed /= Caution;
        var scale = 2 * spacing;

        // A point right on a corner cannot be met by any grading, so it gets a moderate one.
        distance = length == 0 && distance < 10 * section.Sliver ? spacing / 50 : distance;
        var ofSource = strength * Math.Pow(scale, 1 - exponent);
        var ofReading = strength * Math.Pow(Math.Min(scale, distance), 1 - exponent) / (distance * Math.Max(distance, length));
        var missed = distance > 0 ? Math.Pow(allowed / (ofSource * ofReading), 0.5 / exponent) : 0;

        // An electrode within what is missed reads the error of the potential itself.
        var atElectrode = Math.Pow(allowed * length / ofSource, 1 / exponent) * ElectrodeRelief;
        return resolution.Shrink * resolution.Digits * resolution.Digits * Math.Max(missed, atElectrode);
    }

    private readonly record struct Junction(double X, double Z, Singularity Singularity, bool IsKink);
}
