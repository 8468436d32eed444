using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Inversion.Interfaces;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>What is carried from round to round.</summary>
/// <param name="Depths">Those for which the nodes were laid out.</param>
/// <param name="Centre">The first model.</param>
/// <param name="Search">The optimiser's state.</param>
internal sealed record Checkpoint((double Shallowest, double Deepest) Depths, double[] Centre, InterfaceSearch Search);

/// <summary>The stored forms of checkpoints and pieces: lists of numbers, each after its length.</summary>
internal static class InterfaceBytes
{
    public static byte[] Write(Checkpoint state)
    {
        var ((shallowest, deepest), search) = (state.Depths, state.Search);
        return Pack(
            [shallowest, deepest, search.Weight, search.Hoped, search.Radius, search.Setbacks, search.IsDone ? 1 : 0],
            state.Centre, search.Rival, search.Trial.Model, Schedule(search.Trial), search.Best?.Model ?? [], Schedule(search.Best));

        static double[] Schedule(Visit? visit) => visit is null ? [] : [visit.Iteration, .. visit.Efforts];
    }

    public static Checkpoint ReadCheckpoint(byte[] bytes)
    {
        var lists = Unpack(bytes);
        var figures = lists[0];
        Visit VisitAt(int list) => new(lists[list], Array.ConvertAll(lists[list + 1][1..], effort => (int)effort), (int)lists[list + 1][0]);
        return new((figures[0], figures[1]), lists[1], new(VisitAt(3))
        {
            Rival = lists[2],
            Best = lists[5] is [] ? null : VisitAt(5),
            Weight = figures[2],
            Hoped = figures[3],
            Radius = figures[4],
            Setbacks = (int)figures[5],
            IsDone = figures[6] > 0,
        });
    }

    public static byte[] Write(GroupResponse response) =>
        Pack(Cast<Complex, double>(response.Predicted), response.Errors, Cast<Complex, double>(response.Slopes));

    public static GroupResponse ReadResponse(byte[] bytes)
    {
        var lists = Unpack(bytes);
        return new(Cast<double, Complex>(lists[0]), lists[1], Cast<double, Complex>(lists[2]));
    }

    public static TTo[] Cast<TFrom, TTo>(TFrom[] values)
        where TFrom : struct
        where TTo : struct => MemoryMarshal.Cast<TFrom, TTo>(values).ToArray();

    private static byte[] Pack(params double[][] lists) => Cast<double, byte>([.. lists.SelectMany(list => list.Prepend(list.Length))]);

    private static List<double[]> Unpack(byte[] bytes)
    {
        List<double[]> lists = [];
        for (var rest = MemoryMarshal.Cast<byte, double>(bytes.AsSpan()); !rest.IsEmpty; rest = rest[(1 + lists[^1].Length)..])
        {
            lists.Add(rest.Slice(1, (int)rest[0]).ToArray());
        }

        return lists;
    }
}
