using System.Numerics;

namespace EmCluster.Gds;

/// <summary>A profile's data as a linear problem with a real kernel. Each datum is divided by its error.</summary>
internal sealed class Observations
{
    private Observations(MagneticProfile profile, List<(Reading Reading, Complex Value, double Error)> data)
    {
        Sensing = new(profile, [.. data.Select(datum => datum.Reading)]);
        (Weights, Real, Imaginary) = (new double[data.Count], Lanes.Vector(data.Count), Lanes.Vector(data.Count));
        for (var i = 0; i < data.Count; i++)
        {
            var (_, value, error) = data[i];
            (Weights[i], Real[i], Imaginary[i]) = (1 / error, value.Real / error, value.Imaginary / error);
        }

        IsReal = data.TrueForAll(datum => datum.Value.Imaginary == 0);
    }

    public Sensing Sensing { get; }

    public double[] Weights { get; }

    public double[] Real { get; }

    public double[] Imaginary { get; }

    /// <summary>Whether there are no imaginary parts, which then do not count as data.</summary>
    public bool IsReal { get; }

    public int Rows => Weights.Length;

    /// <summary>How many real numbers there are.</summary>
    public int Count => IsReal ? Rows : 2 * Rows;

    /// <summary>The data; tippers are turned into Bz by the anomalous Bx of an earlier model, if there is one.</summary>
    public static Observations Of(MagneticProfile profile, IReadOnlyList<ProfileField>? earlier = null)
    {
        List<(Reading, Complex, double)> data = new(2 * profile.Stations.Length);
        foreach (var (i, station) in profile.Stations.Index())
        {
            if (station.Bx is { } bx)
            {
                data.Add((new(i, IsVertical: false), bx.Value, bx.Error));
            }

            if (station.Bz is { } bz)
            {
                // Bz = T·(1 + Bx). Were Bx put in the kernel instead, a deep sheet that cancels the normal field would fit any tipper.
                var total = profile.HoldsTippers ? 1 + (earlier?[i].Bx ?? 0) : 1;
                data.Add((new(i, IsVertical: true), bz.Value * total, bz.Error * Math.Max(0.2, total.Magnitude)));
            }
        }

        return new(profile, data);
    }

    /// <summary>The real part of d·exp(−iθ), for θ in degrees.</summary>
    public double[] InPhaseWith(double angle)
    {
        var (part, (sin, cos)) = (Lanes.Vector(Rows), double.SinCosPi(angle / 180));
        Lanes.AddScaled(part, cos, Real);
        Lanes.AddScaled(part, sin, Imaginary);
        return part;
    }
}
