using EmCluster.Numerics;

namespace EmCluster.Inversion.Engine;

/// <summary>
/// An objective at one model, with the Gauss–Newton picture of its surroundings. All that it knows of the physics is the residuals r,
/// observed less predicted, and the predictions' Jacobian J, both divided by the data's errors. It belongs to one thread.
/// </summary>
internal abstract class Linearisation(Objective objective, double[] model)
{
    public Objective Objective => objective;

    public double[] Model => model;

    /// <summary>χ², or its robust counterpart; infinite where the data cannot be predicted.</summary>
    public double Loss { get; protected set; }

    public double Rms => objective.RmsOf(Loss);

    /// <summary>The whole objective, with this weight on the roughness.</summary>
    public double Merit(double weight) => Loss + Penalties(model, weight);

    /// <summary>By how much the merit should be lower at another model.</summary>
    public double Gain(double[] other, double weight) => Merit(weight) - ExpectedLoss(other) - Penalties(other, weight);

    /// <summary>The loss that the linearised data would have at another model.</summary>
    public abstract double ExpectedLoss(double[] other);

    /// <summary>The steps from here.</summary>
    /// <param name="touching">The model at which a blocky roughness is taken as a sum of squares.</param>
    /// <param name="likelyWeight">A guess at the weight that will be chosen.</param>
    public abstract ISteps Steps(double[] touching, double likelyWeight);

    /// <summary>The end of a step, brought within the bounds. It takes the step's place.</summary>
    public double[] After(double[] step)
    {
        Vectors.AddScaled(1, model, step);
        return objective.Clamp(step);
    }

    protected double[] StepTo(double[] other)
    {
        var step = other.ToArray();
        Vectors.AddScaled(-1, model, step);
        return step;
    }

    private double Penalties(double[] at, double weight) => objective.Prior.Of(at) + weight * objective.Roughness.Of(at);
}

/// <summary>
/// The steps s that solve (JᵀJ + P + weight · K + damping · D) s = Jᵀr − ½∇(prior + weight · roughness), where P and K are the normal
/// matrices of the prior and the roughness, and D is positive definite.
/// </summary>
internal interface ISteps
{
    /// <summary>The model, within the bounds, that a step leads to.</summary>
    double[] Model(double weight, double damping);

    /// <summary>The loss that is expected after an undamped step.</summary>
    double ExpectedLoss(double weight);

    /// <summary>
    /// How probable the data are under a weight, with their errors known only up to a factor (Akaike 1980): the logarithm of
    /// weight^(rank K / 2) · (least merit)^(−N / 2) / √det(JᵀJ + P + weight · K). Null if it is not to be weighed.
    /// </summary>
    double? LogEvidence(double weight);

    /// <summary>Works on if the step of this weight is not yet exact enough, and says whether it did.</summary>
    bool Improve(double weight);
}
