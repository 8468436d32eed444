using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// The ranges of x and ky over which one interface scatters the fields of some sources, all uniform along the strike or none.
/// </summary>
internal sealed class Scattering
{
    private readonly LayerStack stack;
    private readonly StripAccuracy accuracy;
    private readonly double slowestDecay;
    private readonly double deepest;

    public Scattering(LayerStack stack, StripAccuracy accuracy, ReliefValidity relief, StripSurvey[] surveys)
    {
        (this.stack, this.accuracy, Relief, Surveys) = (stack, accuracy, relief, surveys);
        var (sources, receivers) =
            (surveys.SelectMany(survey => survey.Elements).ToList(), surveys.SelectMany(survey => survey.Columns).ToList());
        List<double> xs = [.. sources.Select(element => element.X), .. receivers.Select(column => column.X)];
        var (sourceDepths, receiverDepths) =
            (sources.Select(element => element.Z).Distinct().ToList(), receivers.Select(column => column.Z).Distinct().ToList());
        var ys = surveys.Where(survey => !survey.IsUniform).Select(survey => Spread([
            .. survey.Strands.SelectMany(strand => strand.Places).Select(place => place.Y),
            .. survey.Columns.SelectMany(column => column.Probes).Select(probe => probe.Y)]));
        Centre = (xs.Min() + xs.Max()) / 2;
        deepest = sourceDepths.Concat(receiverDepths).Max(z => Math.Abs(z - relief.Depth));
        Size = Spread(xs) + ys.DefaultIfEmpty().Max() + deepest;

        // Beyond a skin depth a receiver's response falls as 1/x², and so does any source's field but a plane wave's.
        var falloff = surveys.Any(survey => survey.Source is PlaneWave) ? 1 / accuracy.Precision : 2 / Math.Cbrt(accuracy.Precision);
        Reach = falloff * Math.Max(Size, stack.Media.Skip(1).Max(medium => 1 / medium.Gamma.Magnitude));
        slowestDecay = stack.Media.Skip(1).Max(medium => Math.Max(1, Math.Sqrt((medium.EtaVertical / medium.Eta).Magnitude)));
        if (!surveys[0].IsUniform)
        {
            double Nearest(List<double> depths) => depths.Min(z => accuracy.Clearance(z, relief.Depth));
            double Dimmest(List<double> depths) => depths.Max(z => accuracy.Attenuation(z, relief.Depth));
            var greatest = accuracy.GreatestWavenumber(
                Nearest(sourceDepths) + Nearest(receiverDepths), Dimmest(sourceDepths) + Dimmest(receiverDepths));
            AlongStrike = new(accuracy.BandwidthY, Math.Sqrt(accuracy.Precision) / Size, greatest);
        }
    }

    public StripAccuracy Accuracy => accuracy;

    public ReliefValidity Relief { get; }

    public StripSurvey[] Surveys { get; }

    /// <summary>The middle of the survey across the strike, in m.</summary>
    public double Centre { get; }

    /// <summary>A bound on the distance from a source to a receiver, in m.</summary>
    public double Size { get; }

    /// <summary>The distance from the centre, in m, beyond which relief no longer counts.</summary>
    public double Reach { get; }

    /// <summary>The transform from ky to y; null if ky = 0 is all there is.</summary>
    public FourierFilter? AlongStrike { get; }

    public StripBand Band(int vector, BoxTree tree)
    {
        var ky = AlongStrike?.Wavenumbers(vector) ?? default;

        // Fields die away as exp(−ky·x). Twice the distance that counts keeps the boxes that straddle the limit harmless.
        var felt = Math.Min(Reach + Size, 2 * slowestDecay * accuracy.Cutoff / ky[0]);

        // A grid for dense receivers overhangs them by a stencil.
        var reach = Math.Min(felt, tree.FarthestFrom(Centre) + Size / 2 + Stencil.Size * accuracy.TableStep * deepest);

        // Spectra are analytic for |kx| < ky.
        var analytic = accuracy.LeastShare * Math.Min(ky[0] / slowestDecay, 1 / reach);
        return new(stack, accuracy, ky, reach, Math.Max(accuracy.LeastShare / felt, analytic));
    }

    private static double Spread(List<double> values) => values.Max() - values.Min();
}
