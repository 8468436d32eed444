using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Inversion;

namespace EmCluster.Jobs.Invert;

/// <summary>The stored form of a batch's results.</summary>
internal static class ResultBytes
{
    public static byte[] Write(IReadOnlyList<StationResult> results)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(results.Count);
        foreach (var result in results)
        {
            var estimate = result.Estimate;
            writer.Write(result.Cause ?? "");
            Write(writer, [(int)result.Status, estimate.Iterations, result.DataUsed]);
            Write(writer, [result.Rms, result.RmsWithOutliers, result.DepthOfInvestigation]);
            double[][] lists = [result.Earth.Resistivities, result.Earth.Thicknesses, estimate.Model.Shifts, estimate.Errors,
                estimate.Correlations, estimate.Amplifications];
            Array.ForEach(lists, list => Write(writer, list));
            Write(writer, result.Predicted);
            Write(writer, result.Outliers);
        }

        return stream.ToArray();
    }

    public static StationResult[] Read(byte[] piece)
    {
        using var reader = new BinaryReader(new MemoryStream(piece));
        return [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadOne(reader))];
    }

    private static StationResult ReadOne(BinaryReader reader)
    {
        double[] List() => Read<double>(reader);
        var (cause, counts, figures) = (reader.ReadString(), Read<int>(reader), List());
        var estimate = new Estimate(new(new(List(), List()), List()), counts[1])
        { Errors = List(), Correlations = List(), Amplifications = List() };
        return new((FitStatus)counts[0], estimate)
        {
            Cause = cause == "" ? null : cause,
            DataUsed = counts[2],
            Rms = figures[0],
            RmsWithOutliers = figures[1],
            DepthOfInvestigation = figures[2],
            Predicted = Read<Complex>(reader),
            Outliers = Read<int>(reader),
        };
    }

    private static void Write<T>(BinaryWriter writer, T[] values)
        where T : struct
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private static T[] Read<T>(BinaryReader reader)
        where T : struct
    {
        var values = new T[reader.ReadInt32()];
        reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
