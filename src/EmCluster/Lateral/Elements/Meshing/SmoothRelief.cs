using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>A place at which the structure asks for small elements.</summary>
/// <param name="X">Its x.</param>
/// <param name="Z">Its z.</param>
/// <param name="Size">The size of elements there.</param>
/// <param name="Length">The length on which the field changes there; zero at a junction.</param>
/// <param name="Weakness">A factor on the size of elements at receivers nearby.</param>
/// <param name="IsCorner">Whether the elements round it must have it for a corner.</param>
internal readonly record struct Feature(double X, double Z, double Size, double Length, double Weakness = 1, bool IsCorner = false);

/// <summary>Finds where relief needs small elements between its kinks: on crests, on flanks and where a layer is thin.</summary>
internal sealed class SmoothRelief(Domain domain, Slabs slabs, Medium[] media, Attenuation attenuation)
{
    /// <summary>A layer that pinches out is graded from its tip, so here it counts as at least this share of its flat thickness.</summary>
    private const double LeastShareOfOutcrop = 0.1;

    private readonly Section section = domain.Section;
    private readonly Resolution resolution = domain.Resolution;

    public IEnumerable<Feature> Features() => section.Reliefs.SelectMany(relief => relief.Shapes).SelectMany(Of);

    private static double SmoothLength(ReliefProfile shape, double x, double ifStraight) =>
        shape is PolylineRelief ? ifStraight : shape.SmoothLength(x);

    private static double Curvature(ReliefProfile shape, double x) =>
        SmoothLength(shape, x, 0) / 100 is > 0 and var step ? Math.Abs(shape.SlopeAt(x + step) - shape.SlopeAt(x - step)) / (2 * step) : 0;

    private IEnumerable<Feature> Of(ReliefProfile shape)
    {
        var samples = Walk(shape).ToList();
        var steepest = samples.Select(sample => Math.Abs(shape.SlopeAt(sample.X))).DefaultIfEmpty(0).Max();
        bool IsAlive(Feature sample) =>
            Math.Abs(shape.SlopeAt(sample.X)) + Curvature(shape, sample.X) * Math.Min(sample.Length, SmoothLength(shape, sample.X, 0))
            > steepest * Math.Sqrt(resolution.Error) / 3;
        return
            from sample in samples
            where IsAlive(sample) && IsVisible(sample)
            let excess = attenuation.Excess(sample.X, sample.X, sample.Z, sample.Z)
            where excess <= resolution.Invisible
            let relaxation = Math.Exp(excess / 10)
            select sample with { Size = sample.Size * Math.Min(relaxation, 2), Weakness = relaxation };
    }

    private bool IsVisible(Feature sample)
    {
        var stack = slabs.StackAt(sample.X);
        var stratum = Slabs.StratumAt(stack, sample.X, sample.Z + section.Sliver);
        return stratum >= 0 && stack[stratum].Top.Z(sample.X) > sample.Z - 2 * section.Sliver;
    }

    private IEnumerable<Feature> Walk(ReliefProfile shape)
    {
        var (from, to) = section.Reliefs[shape.InterfaceNumber].ExtentOf(shape);
        from = Math.Max(from, domain.Sides.From);
        to = Math.Min(to, domain.Sides.To);
        double[] stops = [.. shape.Corners.Where(corner => corner < to), to];
        var shortestStep = (to - from) / InterfaceRelief.MostSamples;
        for (var x = from; x <= to;)
        {
            var length = Math.Max(ChangeLength(shape, x), InterfaceRelief.IsEndless(shape) ? 3 * shortestStep : 0);

            // Ten of its lengths beyond the survey, a feature may have elements twice as large.
            var size = resolution.PerFeature * length * Math.Min(2, 1 + domain.Outside(x, x) / (10 * length));
            yield return new(x, section.Interfaces[shape.InterfaceNumber].Z(x), size, length);
            x = x == to ? double.PositiveInfinity : Math.Min(stops[Knots.Before(stops, x) + 1], x + Math.Max(length / 3, shortestStep));
        }
    }

    /// <summary>The distance to the nearest singularity of the field, such as the complex x at which a layer would pinch out.</summary>
    private double ChangeLength(ReliefProfile shape, double x)
    {
        var number = shape.InterfaceNumber;
        var curvature = Curvature(shape, x);
        var length = Math.Min(SmoothLength(shape, x, double.PositiveInfinity), 1 / curvature);
        foreach (var other in new[] { number - 1, number + 1 }.Where(other => other >= 0 && other < section.Interfaces.Length))
        {
            var layer = Math.Max(number, other);
            var thickness = section.InterfaceZ(layer, x, factor: 1) - section.InterfaceZ(layer - 1, x, factor: 1);
            if (thickness <= 0)
            {
                continue;
            }

            // A layer many skin depths thick does not feel its far side; a thinner one feels it over two skin depths at most.
            var skinDepth = media[layer].SkinDepth;
            thickness = Math.Max(thickness, section.Earth.Outcrops ? LeastShareOfOutcrop * section.Earth.Layers[layer - 1].Thickness : 0);
            thickness = thickness < 5 * skinDepth ? Math.Min(thickness, 2 * skinDepth) : thickness;
            var thinning = Math.Abs(section.Reliefs[number].SlopeAt(x) - section.Reliefs[other].SlopeAt(x));
            length = Math.Min(length, 1.5 * Math.Min(thickness / thinning, Math.Sqrt(thickness / curvature)));
        }

        return Math.Max(length, 10 * section.Sliver);
    }
}
