using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>Preconditions of measured numbers, which may be unknown.</summary>
internal static class Optional
{
    public static double? Finite(double? value, [CallerMemberName] string name = "") =>
        value is { } known ? Require.Finite(known, name) : null;

    /// <summary>For errors and lengths, where zero means unknown and never exact.</summary>
    public static double? Positive(double? value, [CallerMemberName] string name = "") =>
        value is { } known and not 0 ? Require.PositiveFinite(known, name) : null;
}
