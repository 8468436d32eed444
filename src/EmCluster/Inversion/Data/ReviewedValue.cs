using EmCluster.Surveys;

namespace EmCluster.Inversion.Data;

/// <summary>Why a value is left out, or has a larger error than its file and the floor give it.</summary>
internal enum DataReason
{
    None,

    /// <summary>Its curve scatters by more than its error.</summary>
    Scatter,

    /// <summary>It lies far off its curve.</summary>
    Spike,

    /// <summary>It is a spike at the frequency of the mains, or at an odd harmonic.</summary>
    Mains,

    /// <summary>Its phase lags, as from poor contacts and the cable's capacitance.</summary>
    RollOff,

    /// <summary>It is in a stretch of phases that no two-dimensional earth gives.</summary>
    OutOfQuadrant,

    /// <summary>It is in the near field of a transmitter that is not known.</summary>
    NearField,

    /// <summary>The robust fit could not follow it.</summary>
    Outlier,

    /// <summary>The robust fit left out its resistivity, and used its phase.</summary>
    ResistivityOutlier,

    /// <summary>The robust fit left out its phase, and used its resistivity.</summary>
    PhaseOutlier,

    /// <summary>Its station cannot be inverted.</summary>
    StationFailed,

    /// <summary>The user decided.</summary>
    Edited,
}

/// <summary>A value with the errors that it is fitted with, whether it is used, and why.</summary>
internal sealed record ReviewedValue(SoundingValue Value, bool IsUsed = true, DataReason Reason = DataReason.None)
{
    public ReviewedValue LeftOut(DataReason reason) => this with { IsUsed = false, Reason = reason };

    /// <summary>The value with errors of at least a share of its resistivity and some degrees, and a reason if that raises them.</summary>
    public ReviewedValue WithErrors(double share, double degrees, DataReason reason)
    {
        var raised = Value with
        {
            RhoAError = Value.RhoA is { } rho ? Math.Max(Value.RhoAError ?? 0, share * rho) : null,
            PhaseError = Value.Phase is null ? null : Math.Max(Value.PhaseError ?? 0, degrees),
        };
        return this with { Value = raised, Reason = raised == Value ? Reason : reason };
    }
}
