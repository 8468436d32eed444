using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>A node by its offset from the singular point, and its weight, which includes the height.</summary>
internal readonly record struct PatchNode(double Dx, double Dy, double Weight);

/// <summary>
/// Quadrature round a point of the interface at which the integrand is the height times a function as singular as 1/r³. It gives
/// Hadamard's finite part for a vanishing disc: along each ray, r³ times the function is taken as a polynomial, and the height's
/// moments are exact across kinks. A rule belongs to one thread.
/// </summary>
internal sealed class PatchRule
{
    // Beyond this the powers of the Lagrange polynomials cancel too much.
    private const int MostAlongRay = 8;

    private readonly Undulation relief;
    private readonly GaussRule angles;
    private readonly double[] radii;
    private readonly double[][] lagrange;
    private readonly List<PatchNode> nodes = [];

    public PatchRule(Undulation relief, int order)
    {
        (this.relief, angles) = (relief, GaussRule.Of(order));
        radii = Array.ConvertAll(GaussRule.Of(Math.Min(order, MostAlongRay)).Nodes.ToArray(), node => (1 + node) / 2);
        lagrange = Array.ConvertAll(radii, PowersOfLagrange);
    }

    /// <summary>The nodes for the block round the box that holds a point. They last until the next call.</summary>
    public List<PatchNode> Nodes(Box box, Point centre)
    {
        var block = box.Block.Area;
        var edges = new Area(block.FromX - centre.X, block.ToX - centre.X, block.FromY - centre.Y, block.ToY - centre.Y);
        var kinksX = Offsets(relief.AlongX.KinksBetween(block.FromX, block.ToX), centre.X);
        var kinksY = Offsets(relief.AlongY.KinksBetween(block.FromY, block.ToY), centre.Y);

        // Between these directions, the rays end on one edge and cross the same kinks in the same order.
        double[] xs = [edges.FromX, edges.ToX, .. kinksX], ys = [edges.FromY, edges.ToY, .. kinksY];
        double[] turns = [-Math.PI, -Math.PI / 2, 0, Math.PI / 2, Math.PI, .. from x in xs from y in ys select Math.Atan2(y, x)];
        Array.Sort(turns);
        nodes.Clear();
        for (var i = 1; i < turns.Length; i++)
        {
            var half = (turns[i] - turns[i - 1]) / 2;
            for (var q = 0; q < angles.Count; q++)
            {
                var (sin, cos) = Math.SinCos(turns[i - 1] + half * (1 + angles.Nodes[q]));
                var length = 1 / Math.Max(cos / (cos < 0 ? edges.FromX : edges.ToX), sin / (sin < 0 ? edges.FromY : edges.ToY));
                var ray = new Ray(centre, length * cos, length * sin, Math.Log(length / box.Size));
                AddRay(ray, half * angles.Weights[q] * length * length, kinksX, kinksY);
            }
        }

        return nodes;
    }

    private static double[] Offsets(double[] kinks, double from) =>
        [.. kinks.Select(kink => kink - from).Where(offset => Math.Abs(offset) > Undulation.OnKink)];

    /// <summary>Entry k is the finite part of ∫ t^(k−2) dt over a piece of a ray.</summary>
    private static void Integrals(double from, double to, in Ray ray, Span<double> integrals)
    {
        (integrals[0], integrals[1]) = from == 0 ? (-1 / to, Math.Log(to) + ray.LogLength) : (1 / from - 1 / to, Math.Log(to / from));
        var (low, high) = (from, to);
        for (var k = 2; k < integrals.Length; k++, low *= from, high *= to)
        {
            integrals[k] = (high - low) / (k - 1);
        }
    }

    private double[] PowersOfLagrange(double node)
    {
        var powers = new double[radii.Length];
        powers[0] = 1;
        foreach (var other in radii.Where(other => other != node))
        {
            for (var k = powers.Length - 1; k >= 0; k--)
            {
                powers[k] = ((k > 0 ? powers[k - 1] : 0) - other * powers[k]) / (node - other);
            }
        }

        return powers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRay(in Ray ray, double weight, double[] kinksX, double[] kinksY)
    {
        Span<double> plain = stackalloc double[radii.Length], faceted = stackalloc double[radii.Length];
        Integrals(0, 1, ray, plain);
        if (relief.HasFacets)
        {
            AddFacets(ray, kinksX, kinksY, faceted);
        }

        for (var j = 0; j < radii.Length; j++)
        {
            var (t, sum) = (radii[j], 0.0);
            var curved = relief.CurvedHeight(ray.Start.X + t * ray.Dx, ray.Start.Y + t * ray.Dy);
            for (var k = 0; k < plain.Length; k++)
            {
                sum += lagrange[j][k] * (curved * plain[k] + faceted[k]);
            }

            nodes.Add(new(t * ray.Dx, t * ray.Dy, weight * t * t * t * sum));
        }
    }

    /// <summary>Adds the finite parts of ∫ height · t^(k−2) dt; between kinks the height is a quadratic in t.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFacets(in Ray ray, double[] kinksX, double[] kinksY, Span<double> moments)
    {
        Span<double> ends = stackalloc double[kinksX.Length + kinksY.Length + 1], integrals = stackalloc double[moments.Length + 2];
        for (var i = 0; i < ends.Length - 1; i++)
        {
            ends[i] = Math.Min(i < kinksX.Length ? kinksX[i] / ray.Dx : kinksY[i - kinksX.Length] / ray.Dy, 1);
        }

        ends[^1] = 1;
        ends.Sort();
        var (from, first) = (0.0, HeightAt(ray, 0));
        foreach (var to in ends)
        {
            if (to - from > 1e-6 * from)
            {
                var (middle, last, span) = (HeightAt(ray, (from + to) / 2), HeightAt(ray, to), to - from);
                var square = 2 * (first - 2 * middle + last) / (span * span);
                var linear = (last - first) / span - square * (from + to);
                var constant = first - from * (linear + from * square);
                Integrals(from, to, ray, integrals);
                for (var k = 0; k < moments.Length; k++)
                {
                    moments[k] += constant * integrals[k] + linear * integrals[k + 1] + square * integrals[k + 2];
                }

                (from, first) = (to, last);
            }
        }
    }

    private double HeightAt(in Ray ray, double t) => relief.FacetedHeight(ray.Start.X + t * ray.Dx, ray.Start.Y + t * ray.Dy);

    /// <summary>From the singular point to the block's edge. The logarithm of its length makes every ray leave out the same disc.</summary>
    private readonly record struct Ray(Point Start, double Dx, double Dy, double LogLength);
}
