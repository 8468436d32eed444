using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// The errors of the transforms across the strike fall only as a power of the offset, from the strong field next to the source.
/// A field that falls faster is a small remainder of its terms, and the precision that is set beforehand says nothing about it.
/// </summary>
internal static class WeakFields
{
    /// <summary>Under the ground a field may fall as exp(−offset/skin depth), with no wave through the air to hold it up.</summary>
    private const double SafeSkinDepths = 3;

    /// <summary>Of contrast × (offset/depth)². Of 5,000 random readings on the ground, none below 10⁵ missed its tolerance.</summary>
    private const double SafeFall = 1e4;

    /// <summary>Whether any reading may be such a remainder, when the shallowest relief is at a depth.</summary>
    public static bool MayOccur(AnomalyProblem problem, LayerStack stack, double depth)
    {
        var safeOnGround = depth * Math.Sqrt(SafeFall / StripAccuracy.Contrast(stack));
        var safeBuried = Math.Min(safeOnGround, SafeSkinDepths * stack.Media.Skip(1).Min(medium => medium.SkinDepth));
        FlatSource? flat = null;
        foreach (var (source, receiver) in problem.Readings)
        {
            if (source is not PlaneWave)
            {
                flat = ReferenceEquals(flat?.Source, source) ? flat! : new(source, problem.Earth);
                var place = receiver.Location.OnFlatEarth;
                if (flat.DistanceFrom(place) > (flat.IsBuried || place.Z > 0 ? safeBuried : safeOnGround))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
