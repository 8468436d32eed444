using System.Numerics;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Analysis;

/// <summary>What one station measured of one source, or of the natural field, as vectors in map axes.</summary>
/// <param name="Station">The station.</param>
/// <param name="Source">The source's name; null for the natural field.</param>
/// <param name="Readings">
/// In the data's order. A tensor gives three at each frequency, for H along each of its principal axes and half way between.
/// There are none if the data are scalar.
/// </param>
/// <param name="IsTensor">Whether they come from a tensor.</param>
internal sealed record VectorSounding(Station Station, string? Source, VectorReading[] Readings, bool IsTensor = false)
{
    /// <summary>What the three readings of a tensor are called in place of a source.</summary>
    public static IReadOnlyList<string> Polarizations { get; } = ["principal-1", "principal-2", "oblique"];

    public int ReadingsPerFrequency => IsTensor ? Polarizations.Count : 1;

    public static IEnumerable<VectorSounding> Of(IEnumerable<MeasuredField> table) =>
        from row in table
        group row by (row.Source, row.Line, row.Receiver, row.X, row.Y, row.Z) into rows
        select new VectorSounding(
            new(rows.Key.Receiver) { Line = rows.Key.Line, X = rows.Key.X, Y = rows.Key.Y, Z = rows.Key.Z, IsControlledSource = true },
            rows.Key.Source,
            [.. rows.Select(Vector).OfType<VectorReading>()]);

    public static IEnumerable<VectorSounding> Of(Station station)
    {
        foreach (var values in station.Values.GroupBy(value => value.Source))
        {
            var tensors = ImpedanceTensor.Gather(values);

            // One source's four ratios have no determinant. Two transmitters, or the natural field, give a true tensor.
            var isTensor = values.Key is null || tensors.Count(IsOfRankTwo) > tensors.Count / 2;
            var readings = tensors.SelectMany(tensor =>
                (isTensor ? FromTensor(tensor) : FromRatios(tensor))
                    .Select(reading => reading.FromFrame((station.Azimuth ?? 0) + tensor.Rotation)));
            yield return new(station, values.Key, [.. readings], isTensor);
        }
    }

    private static VectorReading? Vector(MeasuredField row) =>
        (row[FieldComponent.ElectricX], row[FieldComponent.ElectricY], row[FieldComponent.MagneticX], row[FieldComponent.MagneticY])
            is ({ } ex, { } ey, { } hx, { } hy)
            ? new(row.Frequency, new(ex.Value, ex.Error ?? 0), new(ey.Value, ey.Error ?? 0), new(hx.Value, hx.Error ?? 0), new(
                hy.Value, hy.Error ?? 0))
            : null;

    private static Amplitude? Element(ImpedanceTensor tensor, int index) =>
        tensor[ImpedanceTensor.Components[index]] is { Impedance: { } value } element ? new(value, element.ImpedanceError ?? 0) : null;

    private static (Amplitude? Xx, Amplitude? Xy, Amplitude? Yx, Amplitude? Yy) Elements(ImpedanceTensor tensor) =>
        (Element(tensor, 0), Element(tensor, 1), Element(tensor, 2), Element(tensor, 3));

    private static bool IsOfRankTwo(ImpedanceTensor tensor) => Elements(tensor) is ({ } xx, { } xy, { } yx, { } yy)
        && (xx.Value * yy.Value / (xy.Value * yx.Value) - 1).Magnitude > 0.5;

    /// <summary>Three of the ratios Ex/Hx, Ex/Hy, Ey/Hx and Ey/Hy fix the four components up to a common factor.</summary>
    private static VectorReading[] FromRatios(ImpedanceTensor tensor)
    {
        static Amplitude Over(Complex top, Amplitude bottom) =>
            new(top / bottom.Value, (top / (bottom.Value * bottom.Value)).Magnitude * bottom.Error);
        return Elements(tensor) switch
        {
            ({ } xx, { } xy, { } yx, _) => [new(tensor.Frequency, xx, yx, new(1), Over(xx.Value, xy))],
            (_, { } xy, { } yx, { } yy) => [new(tensor.Frequency, xy, yy, Over(yy.Value, yx), new(1))],
            _ => [],
        };
    }

    /// <summary>The principal axes are Swift's, in which the diagonal is least.</summary>
    private static VectorReading[] FromTensor(ImpedanceTensor tensor)
    {
        if (Elements(tensor) is not ({ } xx, { } xy, { } yx, { } yy))
        {
            return [];
        }

        var (difference, sum) = (xx.Value - yy.Value, xy.Value + yx.Value);
        var swift =
            Math.Atan2(-2 * (difference * Complex.Conjugate(sum)).Real, Math.Pow(sum.Magnitude, 2) - Math.Pow(difference.Magnitude, 2)) / 4;
        double[] turns = [90, 0, 45];
        return Array.ConvertAll(turns, turn =>
        {
            var h = Point.Direction(double.RadiansToDegrees(swift) + turn);
            return new VectorReading(
                tensor.Frequency, VectorReading.Mix(xx, h.X, xy, h.Y), VectorReading.Mix(yx, h.X, yy, h.Y), new(h.X), new(h.Y));
        });
    }
}
