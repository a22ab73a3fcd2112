use crate::Error;
use crate::error::refuse;

/// MATLAB and Octave start their files with their names.
pub(crate) fn refuse_matlab(head: &[u8]) -> Result<(), Error> {
    if head.starts_with(b"MATLAB ") || head.starts_with(b"Octave-1") {
        refuse!(
            "a MATLAB .mat file is not read, but MatrixMarket, alist, .npz, .npy, JSON and dense text are; \
             use MATLAB's writematrix, or scipy.io.loadmat and numpy.savez"
        );
    }
    Ok(())
}
