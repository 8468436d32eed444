using System.Buffers;
using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// The nine smallest boxes round a point that lies on the sheet, with the point's <see cref="LocalTerms"/>. The other end of the
/// reading is remote, so its field is a polynomial of a larger box, the host. It belongs to one thread.
/// </summary>
internal sealed class PatchIntegral(DipoleSheet sheet, BoxRule rule)
{
    private static readonly double[] Padding = new double[ComplexVector.Lanes];

    private readonly PatchRule patch = new(sheet.Relief, sheet.PatchOrder);
    private readonly DipoleSet dipoles = new();

    /// <summary>Adds what is round an emitter to the host's moments.</summary>
    public void Spread(Emitter emitter, Box middle, Box host, Sextet[] moments)
    {
        var (at, perMetre) = (emitter.Site.At, 2 / host.Size);
        var ((u, v), nodes) = (host.Local(at), patch.Nodes(middle, at));
        double[] dx = [.. nodes.Select(node => node.Dx), .. Padding], dy = [.. nodes.Select(node => node.Dy), .. Padding];
        var fields = ArrayPool<Sextet>.Shared.Rent(nodes.Count);
        Array.Clear(fields, 0, nodes.Count);
        emitter.AddFields(dx, dy, fields.AsSpan(0, nodes.Count));
        for (var i = 0; i < nodes.Count; i++)
        {
            rule.Spread(nodes[i].Weight * (sheet.Contrasts * fields[i]), u + dx[i] * perMetre, v + dy[i] * perMetre, moments);
        }

        ArrayPool<Sextet>.Shared.Return(fields);
        foreach (var (element, _) in emitter.Parts)
        {
            var terms = sheet.Local.Of(element, sheet.Relief.Height(at), sheet.Relief.Slope(at), emitter.Site.Lift);
            rule.Spread(Sextet.Of(terms.Value), u, v, moments);
            rule.Spread(perMetre * Sextet.Of(terms.AlongX), u, v, moments, Derivative.AlongX);
            rule.Spread(perMetre * Sextet.Of(terms.AlongY), u, v, moments, Derivative.AlongY);
        }
    }

    /// <summary>What is round a target adds to it, from the source's field on the host.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sextet Read(Target target, Box middle, Box host, Sextet[] field)
    {
        var ((u, v), perMetre) = (host.Local(target.Site.At), 2 / host.Size);
        dipoles.Clear();
        foreach (var node in patch.Nodes(middle, target.Site.At))
        {
            var here = rule.Read(field, u + node.Dx * perMetre, v + node.Dy * perMetre);
            dipoles.Add(node.Dx, node.Dy, node.Weight * (sheet.Contrasts * here));
        }

        return target.Radiator.Field(dipoles, 0, 0, sheet.Kinds) + ReadLocalTerms(target, host, field);
    }

    private Sextet ReadLocalTerms(Target target, Box host, Sextet[] field)
    {
        var (at, slope) = (target.Site.At, sheet.Relief.Slope(target.Site.At));
        var (u, v) = host.Local(at);
        var flat = new Multipole(
            rule.Read(field, u, v).Components,
            (2 / host.Size * rule.Read(field, u, v, Derivative.AlongX)).Components,
            (2 / host.Size * rule.Read(field, u, v, Derivative.AlongY)).Components);

        // A wire that follows the ground tilts, and picks up some of Ez.
        var tilt = target.FollowsGround ? slope : default;
        return Sextet.Of(sheet.Local.AtReceiver(flat, sheet.Relief.Height(at), slope, target.Site.Lift))
            + Sextet.Of(-tilt.X * flat.Value[2], -tilt.Y * flat.Value[2], 0, 0, 0, 0);
    }
}
