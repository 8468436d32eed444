using EmCluster.Earth;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Lateral.Elements.Solving;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Sensitivity;

/// <summary>
/// Raising an interface by s changes a reading by ∬ s [Δσ Et(S)·Et(R) − Δρ Jn(S) Jn(R)] dx dy, where Δ is the value below less that above:
/// MacInnes's eq. 5.64–5.71, taken on the curved interface. It is for isotropic layers of one permeability that are not chargeable.
/// </summary>
internal sealed class InterfaceIntegral(ElementMatrix matrix, Medium[] media, Func<int, double, (int Parameter, double Slope)[]> sinking)
{
    private const int Axes = 3;

    private readonly Mesh mesh = matrix.Mesh.Mesh;

    public bool Touches(Element element) => Sides(element).Any();

    /// <summary>
    /// Adds an element's part, at Gauss's points, since only they cancel the ripple of the discrete fields under a source.
    /// </summary>
    public void Add(Batch batch, Patch patch, Solutions fields, DerivativeTable share)
    {
        var element = patch.Element!;
        var rule = GaussRule.Of(element.Across + 1);
        foreach (var (number, eta, above, below) in Sides(element))
        {
            var values = new ComplexVector[Axes * batch.Pairs.Probes.Count];
            var tangential = below - above;
            var normal = (1 / above - 1 / below) * Math.Pow(Math.Min(above, below), 2);
            for (var q = 0; q < rule.Count; q++)
            {
                var x = element.Cell.Left.X + element.Cell.Width * (1 + rule.Nodes[q]) / 2;
                var at = matrix.Mesh.PointIn(element, x, null, eta);
                var length = element.Cell.Width * rule.Weights[q] / 2;
                var tilted = length / (1 + at.Slope * at.Slope);
                double[] contrasts = [tilted * tangential, length * tangential, tilted * normal];
                ReadAll(at, patch, fields, values);
                var slopes = sinking(number, x);
                foreach (var link in batch.Links)
                {
                    ComplexVector product = default;
                    for (var axis = 0; axis < Axes; axis++)
                    {
                        product += values[Axes * link.Source + axis] * values[Axes * link.Reader + axis] * contrasts[axis];
                    }

                    var perMetre = product * link.Weights * matrix.AirImpedivity;
                    foreach (var (parameter, slope) in slopes)
                    {
                        share.AddDerivative(link.Component, parameter, perMetre * slope);
                    }
                }
            }
        }
    }

    /// <summary>Each probe's E along an interface, the strike and the normal, the first and the last times √(1 + slope²).</summary>
    private void ReadAll(ElementPoint at, Patch patch, Solutions fields, Span<ComplexVector> values)
    {
        Tap[][] axes = [Tap.OfE(at, 1, 0, 0), Tap.OfE(at, 0, 1, 0), Tap.OfE(at, -at.Slope, 0, 1 + at.Slope * at.Slope)];
        for (var axis = 0; axis < Axes; axis++)
        {
            using var weights = Rented<ComplexVector>.Cleared(patch.Shapes.Length);
            foreach (var tap in axes[axis].Where(tap => tap.Weight != 0))
            {
                matrix.Read(tap, patch.Shapes, weights.Span);
            }

            for (var probe = 0; probe < values.Length / Axes; probe++)
            {
                values[Axes * probe + axis] = ComplexVector.Dot(weights.Span, fields[probe]);
            }
        }
    }

    /// <summary>
    /// The interfaces on an element's top and bottom, with the conductivities above and below them, of which it lies on the more
    /// resistive side: there the normal field is the larger, and so the better known.
    /// </summary>
    private IEnumerable<(int Number, double Eta, double Above, double Below)> Sides(Element element)
    {
        for (var side = 0; side < 2; side++)
        {
            var edge = element.Edges[side]!;
            var number = Array.IndexOf(mesh.Section.Interfaces, ((Floor)edge.Cut).Curve);
            if (number <= 0)
            {
                continue;
            }

            var facing = (side == 0 ? edge.Before : edge.After)[0];
            var own = media[element.Region].Eta.Real;
            var other = media[mesh.Elements[facing.Number].Region].Eta.Real;
            if (own < other)
            {
                yield return side == 0 ? (number, 0, other, own) : (number, 1, own, other);
            }
        }
    }
}
