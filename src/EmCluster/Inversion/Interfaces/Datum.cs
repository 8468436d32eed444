using System.Numerics;
using EmCluster.Inversion.Forward;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion.Interfaces;

/// <summary>A factor on one component of a group's fields, which count Ex, Ey, Ez, Hx, Hy and Hz for each reading in turn.</summary>
internal readonly record struct Pickup(int Component, Complex Weight);

/// <summary>An observation, as a function of the fields in the strike's axes.</summary>
/// <param name="Station">Its station's place in the survey.</param>
/// <param name="Index">Its place among that station's observations.</param>
/// <param name="Observation">The observation.</param>
/// <param name="Above">The parts of its field, or of its ratio's E. For the natural field, Ex and Ey of the two modes.</param>
/// <param name="Below">The parts of its ratio's H. For the natural field, Hy and Hx of the two modes.</param>
internal sealed record Datum(int Station, int Index, Observation Observation, Pickup[] Above, Pickup[] Below)
{
    public IEnumerable<int> Components => Above.Concat(Below).Select(pickup => pickup.Component);

    /// <summary>A source's field or ratio, read by sensors whose x axis is a unit vector.</summary>
    public static Datum Controlled(int station, int index, Observation observation, int reading, Point axis)
    {
        Pickup[] Along(FieldComponent component)
        {
            var first = 6 * reading + (int)component / 3 * 3;
            double[] weights = ((int)component % 3) switch { 0 => [axis.X, axis.Y], 1 => [-axis.Y, axis.X], _ => [0, 0, 1] };
            return [.. weights.Select((weight, i) => new Pickup(first + i, weight)).Where(pickup => pickup.Weight != 0)];
        }

        var components = observation.Components;
        return new(station, index, observation, Along(components[0]), components.Length > 1 ? Along(components[1]) : []);
    }

    /// <summary>An element of the impedance tensor, from the readings of plane waves with E across and along the strike.</summary>
    public static Datum Natural(int station, int index, Observation observation, (int Across, int Along) readings, Point axis)
    {
        var (cc, cs, ss) = (axis.X * axis.X, axis.X * axis.Y, axis.Y * axis.Y);
        var (ofXy, ofYx) = observation.Ratio!.Component switch
        {
            ImpedanceComponent.Xy => (cc, -ss),
            ImpedanceComponent.Yx => (-ss, cc),
            ImpedanceComponent.Xx => (cs, cs),
            ImpedanceComponent.Yy => (-cs, -cs),
            _ => (1, -1),
        };
        var (across, along) = (6 * readings.Across, 6 * readings.Along);
        return new(station, index, observation, [new(across, ofXy), new(along + 1, ofYx)], [new(across + 4, 1), new(along + 3, 1)]);
    }

    /// <summary>The prediction, and the derivatives of its field, or of its impedance's logarithm, by the components.</summary>
    public (Complex Value, Pickup[] Slopes) Read(Func<int, Complex> field)
    {
        Complex Sum(Pickup[] parts) => parts.Aggregate(Complex.Zero, (sum, part) => sum + part.Weight * field(part.Component));
        if (Observation.Ratio is null)
        {
            return (Sum(Above), Above);
        }

        if (Observation.Reading is not null)
        {
            var (e, h) = (Sum(Above), Sum(Below));
            return (RhoAndPhase(e / h), [.. Scaled(Above, 1 / e), .. Scaled(Below, -1 / h)]);
        }

        var (xy, yx) = (Sum(Above[..1]) / Sum(Below[..1]), Sum(Above[1..]) / Sum(Below[1..]));
        var isDeterminant = Observation.Ratio.Component == ImpedanceComponent.Det;
        var impedance = isDeterminant ? Complex.Sqrt(xy * yx) : xy + yx;
        Complex[] shares = isDeterminant ? [0.5, 0.5] : [xy / impedance, yx / impedance];
        IEnumerable<Pickup> Logarithmic(Pickup[] parts, int sign) =>
            parts.Zip(shares, (part, share) => part with { Weight = sign * share / field(part.Component) });
        return (RhoAndPhase(impedance), [.. Logarithmic(Above, 1), .. Logarithmic(Below, -1)]);
    }

    /// <summary>The change of the prediction that goes with one of the field, or of the impedance's logarithm.</summary>
    public Complex Change(Complex change) => Observation.Ratio is null ? change : SoundingResponse.RhoAndPhaseChange(change);

    private static IEnumerable<Pickup> Scaled(Pickup[] parts, Complex factor) =>
        parts.Select(part => part with { Weight = factor * part.Weight });

    private Complex RhoAndPhase(Complex impedance) => SoundingResponse.RhoAndPhase(impedance, Observation.OmegaMu);
}
