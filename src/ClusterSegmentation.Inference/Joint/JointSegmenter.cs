using ClusterSegmentation.Inference.Joint;

namespace ClusterSegmentation.Inference;

/// <summary>Segments one chromosome of a patient's samples on shared change-points.</summary>
internal static class JointSegmenter
{
    /// <summary>Each sample's outcome, in the order given. Under the plain model, each is segmented alone.</summary>
    /// <param name="samples">The chromosome in each sample of the model.</param>
    /// <param name="patient">What was learnt from all their chromosomes.</param>
    /// <param name="settings">The preset and whatever overrules it.</param>
    /// <param name="cancellation">Stops the computation.</param>
    /// <exception cref="ArgumentException">The settings have no meaning, or the profiles fit no grid.</exception>
    public static SampleOutcome[] Segment(
        IReadOnlyList<GridProfile> samples,
        PatientModel patient,
        SegmenterSettings settings,
        CancellationToken cancellation)
    {
        settings.Validate();
        var all = new SampleFits(samples, patient.Samples, settings, cancellation);
        var draft = all.Members.Length > 1 ? new PatientDraft(all, patient) : null;
        draft?.Fit(cancellation);

        // A sample may flatten its draft as it is solved, so the places are found first.
        var places = draft?.SharedPlaces() ?? [];
        SampleOutcome Solve(ProfileFit? fit, int s)
        {
            if (fit is null)
            {
                return new SampleOutcome(null, all.Errors[s]);
            }

            Posterior Spread(Posterior posterior) => draft is null
                ? posterior
                : SharedChanges.Spread(posterior, all.MemberOf(s), places, settings.Inference);
            try
            {
                return new SampleOutcome(fit.Solve(Spread, cancellation), null);
            }
            catch (ProfileException error)
            {
                return new SampleOutcome(null, error);
            }
        }

        return [.. all.Fits.Select(Solve)];
    }
}
