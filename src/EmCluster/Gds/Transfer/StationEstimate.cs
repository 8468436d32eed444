using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Gds;

/// <summary>Gathers one station's windows at one period, holding only the latest.</summary>
internal sealed class StationEstimate(int firstOutput, int inputs)
{
    public const int LeastWindows = 8;
    private const int Batch = 1024;

    private readonly List<(FieldVector Normal, FieldVector Anomaly)> held = [];
    private readonly RobustRegression[] regressions =
        [.. Enumerable.Range(firstOutput, 3 - firstOutput).Select(_ => new RobustRegression(inputs))];
    private readonly Complex[,] spectra = new Complex[3, 3];
    private double weightSum;
    private int windows;

    public void Add(FieldVector normal, FieldVector anomaly)
    {
        held.Add((normal, anomaly));
        windows++;
        if (held.Count == 2 * Batch)
        {
            Absorb(Batch);
        }
    }

    public TransferFunction Finish(string station, double period)
    {
        if (windows < LeastWindows)
        {
            return new(station, period, windows, [], null);
        }

        Absorb(held.Count);
        var elements = regressions.SelectMany((regression, k) => regression.Elements(firstOutput + k)).ToList();
        var polarization = windows >= Polarization.LeastEstimates && weightSum > 0
            ? Polarization.Of(spectra, weightSum)
            : (Polarization?)null;
        return new(station, period, windows, elements.Count == regressions.Length * inputs ? [.. elements] : [], polarization);
    }

    private static Complex[] Components(FieldVector field) => [field.X, field.Y, field.Z];

    private void Absorb(int count)
    {
        var weights = regressions.Select((regression, k) => regression.Add(
            [.. held.Select(pair => (Complex[])[.. Components(pair.Normal).AsSpan(0, inputs), Components(pair.Anomaly)[firstOutput + k]])],
            count)).ToList();
        for (var i = 0; i < count; i++)
        {
            var weight = weights.Min(ofOutput => ofOutput[i]);
            CrossPower.Add(spectra, Components(held[i].Anomaly), weight);
            weightSum += weight;
        }

        held.RemoveRange(0, count);
    }
}
