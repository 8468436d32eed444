using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Inversion;
using EmCluster.Inversion.Engine;

namespace EmCluster.Jobs.Invert;

/// <summary>The stored forms that all kinds of inversion share, on top of <see cref="Packing"/>.</summary>
internal static class Stored
{
    public static byte[] Bytes(double[] share) => MemoryMarshal.AsBytes(share.AsSpan()).ToArray();

    public static double[] Numbers(byte[] share) => MemoryMarshal.Cast<byte, double>(share.AsSpan()).ToArray();

    public static void WriteEach<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static T[] ReadEach<T>(this BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];

    public static void WriteSearch(this BinaryWriter writer, Search search)
    {
        writer.WriteAll<double>(search.Trial);
        writer.WriteVisit(search.Best);
        writer.WriteVisit(search.Fitted);
        writer.Write(search.Weight);
        writer.Write(search.Hoped);
        writer.Write(search.Left);
        writer.Write(search.Radius);
        writer.Write(search.Damping);
        writer.Write(search.EasedTarget);
        writer.WriteAll<double>(search.Recent);
        writer.Write(search.Trials);
        writer.Write(search.Steps);
        writer.Write(search.Retreats);
        writer.Write(search.IsDone);
    }

    public static Search ReadSearch(this BinaryReader reader) => new(reader.ReadAll<double>())
    {
        Best = reader.ReadVisit(),
        Fitted = reader.ReadVisit(),
        Weight = reader.ReadDouble(),
        Hoped = reader.ReadDouble(),
        Left = reader.ReadDouble(),
        Radius = reader.ReadDouble(),
        Damping = reader.ReadDouble(),
        EasedTarget = reader.ReadDouble(),
        Recent = reader.ReadAll<double>(),
        Trials = reader.ReadInt32(),
        Steps = reader.ReadInt32(),
        Retreats = reader.ReadInt32(),
        IsDone = reader.ReadBoolean(),
    };

    /// <summary>The piece of a batch of stations.</summary>
    public static byte[] Piece(IReadOnlyList<StationResult> results) =>
        Packing.Pack(writer => writer.WriteEach(results, writer.WriteResult));

    public static StationResult[] Results(byte[] piece) => Packing.Unpack(piece, reader => reader.ReadEach(reader.ReadResult));

    private static void WriteVisit(this BinaryWriter writer, Visit? visit)
    {
        writer.Write(visit is not null);
        if (visit is not null)
        {
            writer.WriteAll<double>(visit.Model);
            writer.Write(visit.Number);
            writer.Write(visit.Rms);
            writer.Write(visit.Misfit);
        }
    }

    private static Visit? ReadVisit(this BinaryReader reader) =>
        reader.ReadBoolean() ? new(reader.ReadAll<double>(), reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble()) : null;

    private static void WriteResult(this BinaryWriter writer, StationResult result)
    {
        var estimate = result.Estimate;
        writer.WriteAll<double>(result.Earth.Resistivities);
        writer.WriteAll<double>(result.Earth.Thicknesses);
        writer.WriteAll<double>(estimate.Model.Shifts);
        writer.Write(estimate.Iterations);
        writer.WriteAll<double>(estimate.Errors);
        writer.WriteAll<double>(estimate.Correlations);
        writer.WriteAll<double>(estimate.Amplifications);
        writer.Write((int)result.Status);
        writer.Write(result.Cause ?? "");
        writer.Write(result.DataUsed);
        writer.Write(result.Rms);
        writer.Write(result.RmsWithOutliers);
        writer.Write(result.DepthOfInvestigation);
        writer.WriteAll<Complex>(result.Predicted);
        writer.WriteAll<int>(result.Outliers);
    }

    private static StationResult ReadResult(this BinaryReader reader)
    {
        var model = new StationModel(new(reader.ReadAll<double>(), reader.ReadAll<double>()), reader.ReadAll<double>());
        var estimate = new Estimate(model, reader.ReadInt32())
        {
            Errors = reader.ReadAll<double>(),
            Correlations = reader.ReadAll<double>(),
            Amplifications = reader.ReadAll<double>(),
        };
        return new((FitStatus)reader.ReadInt32(), estimate)
        {
            Cause = reader.ReadString() is { Length: > 0 } cause ? cause : null,
            DataUsed = reader.ReadInt32(),
            Rms = reader.ReadDouble(),
            RmsWithOutliers = reader.ReadDouble(),
            DepthOfInvestigation = reader.ReadDouble(),
            Predicted = reader.ReadAll<Complex>(),
            Outliers = reader.ReadAll<int>(),
        };
    }
}
