using System.Numerics;
using EmCluster.Inversion;

namespace EmCluster.Jobs.Invert;

/// <summary>The stored form of a batch's results.</summary>
internal static class ResultBytes
{
    public static byte[] Write(IReadOnlyList<StationResult> results) => Packing.Pack(writer =>
    {
        writer.Write(results.Count);
        foreach (var result in results)
        {
            var estimate = result.Estimate;
            writer.Write(result.Cause ?? "");
            writer.WriteAll((int)result.Status, estimate.Iterations, result.DataUsed);
            writer.WriteAll(result.Rms, result.RmsWithOutliers, result.DepthOfInvestigation);
            double[][] lists = [result.Earth.Resistivities, result.Earth.Thicknesses, estimate.Model.Shifts, estimate.Errors,
                estimate.Correlations, estimate.Amplifications];
            Array.ForEach(lists, list => writer.WriteAll<double>(list));
            writer.WriteAll<Complex>(result.Predicted);
            writer.WriteAll<int>(result.Outliers);
        }
    });

    public static StationResult[] Read(byte[] piece) =>
        Packing.Unpack(piece, reader => Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadOne(reader)).ToArray());

    private static StationResult ReadOne(BinaryReader reader)
    {
        double[] List() => reader.ReadAll<double>();
        var (cause, counts, figures) = (reader.ReadString(), reader.ReadAll<int>(), List());
        var estimate = new Estimate(new(new(List(), List()), List()), counts[1])
        { Errors = List(), Correlations = List(), Amplifications = List() };
        return new((FitStatus)counts[0], estimate)
        {
            Cause = cause == "" ? null : cause,
            DataUsed = counts[2],
            Rms = figures[0],
            RmsWithOutliers = figures[1],
            DepthOfInvestigation = figures[2],
            Predicted = reader.ReadAll<Complex>(),
            Outliers = reader.ReadAll<int>(),
        };
    }
}
