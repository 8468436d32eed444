using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Layered;

/// <summary>
/// The layers' response at a filter's wavenumbers. A source's elements mostly lie at one depth, and their tables follow one
/// another, so the last depths' samples are kept. It belongs to one thread.
/// </summary>
internal sealed class LineSamples(LayerStack stack) : IDisposable
{
    // Slots are taken round and round. The usual filter needs 30 of them.
    private const int Slots = 64;

    private readonly Rented<(ModeResponse Te, ModeResponse Tm)> responses = new(Slots);
    private readonly int[] held = new int[Slots];
    private (double SourceZ, double ReceiverZ, double Step) place;
    private TransmissionLine? line;

    public LayerStack Stack => stack;

    /// <summary>An element's kernels at a filter's numbered vector of wavenumbers, which are spaced by a step in ln λ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Kernels Of(TableKey key, double step, int vector, Vector512<double> lambda)
    {
        if (line is null || place != (key.SourceZ, key.ReceiverZ, step))
        {
            (line, place) = (new(stack, key.SourceZ, key.ReceiverZ), (key.SourceZ, key.ReceiverZ, step));
            held.AsSpan().Fill(int.MinValue);
        }

        var slot = vector & (Slots - 1);
        ref var response = ref responses.Span[slot];
        if (held[slot] != vector)
        {
            line.Respond(lambda * lambda, out response.Te, out response.Tm);
            held[slot] = vector;
        }

        return Kernels.Of(key.Element, line, lambda * lambda, response.Te, response.Tm);
    }

    public void Dispose() => responses.Dispose();
}
