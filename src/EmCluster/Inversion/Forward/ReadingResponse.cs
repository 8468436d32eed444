using System.Numerics;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Forward;

/// <summary>Which derivatives are wanted. They are by the logarithms: all resistivities, then all thicknesses.</summary>
internal enum Derivatives
{
    None,
    Resistivities,
    All,
}

/// <summary>The fields of one source at one receiver, and their derivatives, a frequency at a time. It belongs to one thread.</summary>
internal sealed class ReadingResponse(SurfaceWeights weights)
{
    private ComplexVector[] sums = [];
    private int stride;

    public ComponentWeights[] Components => weights.Components;

    /// <summary>A component's value at the last frequency.</summary>
    public Complex Value(int component) => sums[component * stride].Sum();

    public Complex Derivative(int component, int parameter) => sums[component * stride + 1 + parameter].Sum();

    public void Compute(Strata earth, double omegaMu, LayerRecursion recursion, Derivatives wanted)
    {
        stride = 1 + SoundingResponse.Parameters(earth.Count, wanted);
        sums = sums.Length == stride * Components.Length ? sums : new ComplexVector[stride * Components.Length];
        sums.AsSpan().Clear();
        var differentiate = wanted != Derivatives.None;
        for (var i = 0; i < weights.Wavenumbers.Length; i++)
        {
            var lambda = weights.Wavenumbers[i];
            recursion.Descend(earth, lambda * lambda, Vector512.Create(omegaMu), differentiate);
            var te = (recursion.Ascend(Mode.Te, differentiate) + lambda).Reciprocal();
            Sweep(recursion, -(te * te), wanted);
            for (var c = 0; c < Components.Length; c++)
            {
                var weight = Components[c].Te[i];
                Add(c, te, Components[c].IsElectric ? new ComplexVector(default, weight * omegaMu) : weight, recursion, wanted);
            }

            if (weights.HasTm)
            {
                var tm = recursion.Ascend(Mode.Tm, differentiate);
                Sweep(recursion, ComplexVector.One, wanted);
                for (var c = 0; c < Components.Length && Components[c].IsElectric; c++)
                {
                    Add(c, tm, Components[c].Tm[i], recursion, wanted);
                }
            }
        }

        for (var c = 0; c < Components.Length; c++)
        {
            var constant = Components[c].IsElectric ? new Complex(0, omegaMu * Components[c].Constant) : Components[c].Constant;
            sums[c * stride] += constant / ComplexVector.Lanes;
        }
    }

    private static void Sweep(LayerRecursion recursion, ComplexVector adjoint, Derivatives wanted)
    {
        if (wanted != Derivatives.None)
        {
            recursion.SweepBack(adjoint, wanted == Derivatives.All);
        }
    }

    private void Add(int component, in ComplexVector value, in ComplexVector weight, LayerRecursion recursion, Derivatives wanted)
    {
        var own = sums.AsSpan(component * stride, stride);
        own[0] = ComplexVector.MultiplyAdd(value, weight, own[0]);
        for (var j = 0; wanted != Derivatives.None && j < recursion.Seen; j++)
        {
            own[1 + j] = ComplexVector.MultiplyAdd(recursion.ByResistivity[j], weight, own[1 + j]);
        }

        for (var j = 0; wanted == Derivatives.All && j < recursion.Seen - 1; j++)
        {
            own[1 + recursion.Layers + j] = ComplexVector.MultiplyAdd(recursion.ByThickness[j], weight, own[1 + recursion.Layers + j]);
        }
    }
}
