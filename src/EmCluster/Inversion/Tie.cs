using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>What a station's neighbours ask of it.</summary>
/// <param name="Towards">Their mean model, with as many layers as the station's.</param>
/// <param name="Weight">The strength of the tie; about one between evenly spaced stations.</param>
internal sealed record Tie(Strata Towards, double Weight);
