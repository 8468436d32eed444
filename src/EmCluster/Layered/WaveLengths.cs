using EmCluster.Numerics;

namespace EmCluster.Layered;

/// <summary>The distances, in m, over which waves change a field along a wire, however far the other end of the reading is.</summary>
/// <param name="Shortest">That of the medium in which waves change fastest.</param>
/// <param name="Travelling">The same among media that let waves travel; infinite if none does.</param>
internal sealed record WaveLengths(double Shortest, double Travelling)
{
    public static WaveLengths None { get; } = new(double.PositiveInfinity, double.PositiveInfinity);

    public static WaveLengths Of(LayerStack stack) => new(
        3 / stack.ConstantSizes.Greatest,
        3 / stack.Constants.Where(gamma => gamma.Imaginary > 2.5 * gamma.Real).Select(gamma => gamma.Imaginary).DefaultIfEmpty().Max());

    /// <summary>
    /// The distance that counts at a place on a stretch. On the ground, the wave through the air outweighs all that dies away.
    /// Below it the field may come from either end of the stretch or from its part nearest the receiver, and from there alone.
    /// </summary>
    public double Along(in Stretch stretch, Point place, Point receiver)
    {
        if (!stretch.IsBuried && receiver.Z <= 0)
        {
            return Travelling;
        }

        var fromEnds = Math.Min((place - stretch.Start).Length, (place - stretch.End).Length);
        var fromNearest = (place - receiver.NearestOnSegment(stretch.Start, stretch.End)).Length;
        return Math.Min(Travelling, Math.Max(Shortest, Math.Min(fromEnds, fromNearest)));
    }
}
