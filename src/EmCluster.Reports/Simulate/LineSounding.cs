using System.Numerics;
using EmCluster.Jobs.Simulate;
using EmCluster.Layered;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Reports.Simulate;

/// <summary>One impedance along a line, by station and frequency. A yx is negated, so that a uniform earth gives it 45° too.</summary>
internal sealed class LineSounding
{
    private readonly Traverse line;
    private readonly bool yx;
    private readonly Complex[,] total;
    private readonly Complex[,] flat;
    private readonly Complex[] planeWave;
    private readonly ApparentResistivity?[] halfSpaces;

    private LineSounding(Traverse line, string name, bool yx, Func<int, int, Func<SimulatedField, Field>, Complex> impedance)
    {
        (this.line, Name) = (line, name);
        (total, flat) = (new Complex[line.Count, line.Frequencies.Count], new Complex[line.Count, line.Frequencies.Count]);
        foreach (var (i, j) in Cells)
        {
            total[i, j] = (yx ? -1 : 1) * impedance(i, j, result => Impedances.AsSensed(result.Total, line.Readings[i].Receiver));
            flat[i, j] = (yx ? -1 : 1) * impedance(i, j, result => Impedances.AsSensed(result.Flat, line.Readings[i].Receiver));
        }

        planeWave = [.. line.Frequencies.Select(frequency => PlaneWaves.Impedance(line.Earth, frequency))];
        (this.yx, halfSpaces) = (yx, new ApparentResistivity?[line.Count]);
    }

    public string Name { get; }

    public IEnumerable<(int Station, int Frequency)> Cells => line.Stations.SelectMany(i => line.Frequencies.Select((_, j) => (i, j)));

    /// <summary>The scalar ratio that the line's source couples to best.</summary>
    public static LineSounding Scalar(Traverse line)
    {
        var yx = line.Stations.Sum(
            i => Preference(Impedances.AsSensed(line[i, line.Frequencies.Count - 1].Flat, line.Readings[i].Receiver))) > 0;
        return new(
            line, yx ? "−Ey/Hx" : "Ex/Hy", yx, (i, j, sensed) => Impedances.Scalar(sensed(line[i, j]), yx, line.Simulation.Tolerance));

        static int Preference(Field field) => (field.E.Y * field.H.X).Magnitude > (field.E.X * field.H.Y).Magnitude ? 1 : -1;
    }

    /// <summary>The tensor's off-diagonal elements, from two polarizations at the same stations.</summary>
    public static LineSounding[] Tensor(Traverse a, Traverse b) =>
    [
        new(a, "Zxy", yx: false, (i, j, sensed) => Impedances.Transfer(sensed(a[i, j]), sensed(b[i, j]), field => field.E.X).Y),
        new(a, "−Zyx", yx: true, (i, j, sensed) => Impedances.Transfer(sensed(a[i, j]), sensed(b[i, j]), field => field.E.Y).X),
    ];

    public Complex Total(int station, int frequency) => total[station, frequency];

    public Complex Flat(int station, int frequency) => flat[station, frequency];

    /// <summary>A plane wave's impedance on the flat layers; NaN for a station that is not on the ground.</summary>
    public Complex OfPlaneWave(int station, int frequency) =>
        line.Readings[station].Receiver.Location.Z is null or 0 ? planeWave[frequency] : Complex.NaN;

    public double Cagniard(int station, int frequency) =>
        ApparentResistivity.Cagniard(total[station, frequency], line.Frequencies[frequency]);

    /// <summary>The half-space resistivity that allows for a controlled source; NaN if there is none.</summary>
    public double WithSource(int station, int frequency)
    {
        var ((source, receiver), impedance) = (line.Readings[station], total[station, frequency]);
        return source is not PlaneWave && Complex.IsFinite(impedance) && HalfSpace.Covers(source, receiver)
            ? (halfSpaces[station] ??= new(source, receiver, yx)).WithSource(impedance, line.Frequencies[frequency])
            : double.NaN;
    }

    /// <summary>Null for the natural field, and where there is no impedance to compare.</summary>
    public SourceZone? Zone(int station, int frequency) =>
        line.Readings[station] is { Source: not PlaneWave } at
            && Complex.IsFinite(flat[station, frequency] * OfPlaneWave(station, frequency))
            ? ApparentResistivity.Zone(at.Source, at.Receiver, line.Frequencies[frequency], flat[station, frequency], planeWave[frequency])
            : null;
}
